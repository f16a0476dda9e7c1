//! The literals that say `x = v`. Each is a Boolean of its own, tied to the bounds of `x` by clauses,
//! and made only when a constraint asks for it.

use super::Learner;
use super::lit::{IntView, Lit, SignedVar};
use super::trail::Trail;

#[derive(Clone, Default)]
struct Values {
    /// The values that have a literal, in ascending order.
    lits: Vec<(i64, Lit)>,
    /// The first and last value of each run that the domain lacked from the start, in ascending order.
    holes: Vec<(i64, i64)>,
}

#[derive(Clone, Default)]
pub(crate) struct ValueLits {
    variables: Vec<Option<Box<Values>>>,
    /// The Booleans that were made for bounds, so that sums can count them.
    indicators: rustc_hash::FxHashMap<Lit, SignedVar>,
}

/// The value that the variable of a view has where the view has `value`.
#[inline]
fn underlying(view: IntView, value: i64) -> i64 {
    if view.var.is_negated() {
        view.offset - value
    } else {
        value - view.offset
    }
}

impl ValueLits {
    pub(super) fn add_variable(&mut self) {
        self.variables.push(None);
    }

    fn of(&self, view: IntView) -> Option<&Values> {
        self.variables[view.var.variable()].as_deref()
    }

    /// Each bound that has a Boolean to stand for it, with that Boolean.
    pub(super) fn indicators(&self) -> impl Iterator<Item = (Lit, SignedVar)> {
        self.indicators.iter().map(|(&lit, &var)| (lit, var))
    }

    /// The literal for `view = value`, if there is one.
    #[inline]
    pub fn find(&self, view: IntView, value: i64) -> Option<Lit> {
        let (encoding, value) = (self.of(view)?, underlying(view, value));
        let guess = encoding
            .lits
            .first()
            .and_then(|&(first, _)| encoding.lits.get(usize::try_from(value - first).ok()?));
        if let Some(&(_, lit)) = guess.filter(|guess| guess.0 == value) {
            return Some(lit);
        } else if let Ok(at) = encoding
            .lits
            .binary_search_by_key(&value, |&(value, _)| value)
        {
            return Some(encoding.lits[at].1);
        }
        let hole = encoding
            .holes
            .get(encoding.holes.partition_point(|&(_, last)| last < value))?;
        (hole.0 <= value).then_some(Lit::FALSE)
    }

    pub fn contains(&self, view: IntView, value: i64, trail: &Trail) -> bool {
        (trail.min(view)..=trail.max(view)).contains(&value)
            && self
                .find(view, value)
                .is_none_or(|lit| !trail.is_false(lit))
    }

    /// How many values are left, at a fixpoint.
    pub fn size(&self, view: IntView, trail: &Trail) -> i64 {
        let var = SignedVar::of(view.var.variable());
        let (min, max) = (trail.min(var), trail.max(var));
        let Some(Values { lits, holes }) = self.of(view).filter(|_| max - min > 1) else {
            return max - min + 1;
        };
        let inner = lits[lits.partition_point(|&(value, _)| value <= min)..]
            .iter()
            .take_while(|&&(value, _)| value < max);
        let lost = inner.filter(|&&(_, lit)| trail.is_false(lit)).count() as i64;
        let spanned = holes
            .iter()
            .filter(|&&(first, last)| min < first && last < max);
        max - min + 1 - lost - spanned.map(|(first, last)| last - first + 1).sum::<i64>()
    }

    /// The values that are left, as ascending runs.
    pub fn runs(&self, view: IntView, trail: &Trail) -> Vec<(i64, i64)> {
        let var = SignedVar::of(view.var.variable());
        let (mut next, max) = (trail.min(var), trail.max(var));
        let mut gaps = Vec::new();
        if let Some(Values { lits, holes }) = self.of(view) {
            gaps.extend(
                lits.iter()
                    .filter(|&&(_, lit)| trail.is_false(lit))
                    .map(|&(value, _)| (value, value)),
            );
            gaps.extend(holes);
            gaps.sort_unstable();
        }
        let mut runs = Vec::new();
        for (first, last) in gaps
            .into_iter()
            .filter(|&(first, _)| first <= max)
            .chain([(max + 1, max + 1)])
        {
            if first > next {
                runs.push((next, first - 1));
            }
            next = next.max(last + 1);
        }
        if view.var.is_negated() {
            runs.iter()
                .rev()
                .map(|&(first, last)| (view.offset - last, view.offset - first))
                .collect()
        } else {
            runs.iter()
                .map(|&(first, last)| (view.offset + first, view.offset + last))
                .collect()
        }
    }

    /// Adds true literals that fix a view at its value.
    #[inline]
    pub fn explain_value(&self, view: IntView, trail: &Trail, causes: &mut Vec<Lit>) {
        match self
            .find(view, trail.min(view))
            .filter(|&lit| trail.is_true(lit))
        {
            Some(lit) => causes.push(lit),
            None => causes.extend([trail.lower(view), trail.upper(view)]),
        }
    }
}

/// These work at the root.
impl Learner {
    /// Takes a run of values from a new variable. Runs must come in ascending order.
    pub(super) fn add_hole(&mut self, variable: SignedVar, first: i64, last: i64) {
        self.value_lits.variables[variable.variable()]
            .get_or_insert_default()
            .holes
            .push((first, last));
        self.add_clause(&[variable.at_most(first - 1), variable.at_least(last + 1)]);
    }

    /// The literal for `view = value`.
    pub fn equals(&mut self, view: IntView, value: i64) -> Lit {
        let (min, max) = (self.trail.min(view), self.trail.max(view));
        let (from, to) = (view.at_least(value), view.at_most(value));
        if value < min || value > max {
            return Lit::FALSE;
        } else if let Some(lit) = self.value_lits.find(view, value) {
            return lit;
        } else if max - min <= 1 {
            return if value == min { to } else { from };
        }
        let lit = if value == min {
            to
        } else if value == max {
            from
        } else {
            let lit = self.new_boolean();
            self.add_clause(&[!lit, from]);
            self.add_clause(&[!lit, to]);
            self.add_clause(&[lit, !from, !to]);
            lit
        };
        let value = underlying(view, value);
        let lits = &mut self.value_lits.variables[view.var.variable()]
            .get_or_insert_default()
            .lits;
        lits.insert(
            lits.partition_point(|&(other, _)| other < value),
            (value, lit),
        );
        lit
    }

    /// A view that is 1 where a literal is true, and 0 where it is false.
    pub fn indicator(&mut self, lit: Lit) -> IntView {
        self.find_indicator(lit).unwrap_or_else(|| {
            let (boolean, sign) = (self.new_boolean(), !lit.var().is_negated());
            self.add_equivalence(boolean, lit.signed(sign));
            self.value_lits
                .indicators
                .insert(lit.signed(sign), boolean.var());
            if sign {
                boolean.var().into()
            } else {
                IntView::from(-boolean.var()) + 1
            }
        })
    }

    /// The same, if it takes no new variable.
    pub fn find_indicator(&self, lit: Lit) -> Option<IntView> {
        let var = lit.var();
        if !self.trail.is_open(lit) {
            Some(IntView::constant(self.trail.is_true(lit).into()))
        } else if self.trail.max(var) - self.trail.min(var) == 1 {
            Some(IntView::from(var) + (1 - lit.value()))
        } else if var.is_negated() {
            Some(-self.find_indicator(!lit)? + 1)
        } else {
            self.value_lits.indicators.get(&lit).map(|&var| var.into())
        }
    }

    pub fn size(&self, view: IntView) -> i64 {
        self.value_lits.size(view, &self.trail)
    }

    pub fn contains(&self, view: IntView, value: i64) -> bool {
        self.value_lits.contains(view, value, &self.trail)
    }

    /// The literal for `view = value`, if there is one already.
    pub fn find_equality(&self, view: IntView, value: i64) -> Option<Lit> {
        self.value_lits.find(view, value)
    }

    /// The variable of a view, and those of its values.
    pub fn variables_about(&self, view: IntView) -> impl Iterator<Item = usize> {
        let lits = self
            .value_lits
            .of(view)
            .into_iter()
            .flat_map(|encoding| &encoding.lits);
        lits.map(|(_, lit)| lit.var().variable())
            .chain([view.var.variable()])
    }

    pub fn values(&self, view: IntView) -> impl Iterator<Item = i64> + use<> {
        self.value_lits
            .runs(view, &self.trail)
            .into_iter()
            .flat_map(|(first, last)| first..=last)
    }

    /// Each value that is left, with its literal.
    pub fn value_lits(&mut self, view: IntView) -> Vec<(i64, Lit)> {
        self.values(view)
            .map(|value| (value, self.equals(view, value)))
            .collect()
    }
}
