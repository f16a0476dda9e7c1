//! The means by which constraints state themselves to a learner.
//!
//! Variables that differ by a sign or a constant become views of one, and a Boolean that tests a
//! bound or a value is that literal. The learner itself drops whatever is entailed.

mod aliases;
mod objective;

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::by_bounds::ByBounds;
use super::lit::VARIABLE_LIMIT;
use super::{IntView, Learner, Lit, OneOf};
use crate::model::{Literal, Var};
use crate::number::{Domain, Number};
use crate::parameters::{EncodingParameters, Parameters};
use crate::propagation::Propagator;
pub(crate) use aliases::Aliases;
pub(crate) use objective::LinearObjective;

/// A value's Boolean takes about as much memory as so many literals of clauses.
const LITERALS_PER_VALUE: i64 = 24;

/// The learner cannot hold the model.
#[derive(Debug)]
pub(crate) struct TooLarge;

pub(crate) type Encoded<T = ()> = Result<T, TooLarge>;

/// What stands for a class of aliases so far.
#[derive(Clone, Copy, Default)]
struct Slot {
    view: Option<IntView>,
    /// For a class of two neighbouring values, the literal that says that it has the greater.
    high: Option<Lit>,
}

/// What each variable of a problem has become. One that nothing relies on has become nothing.
pub(crate) struct Mapping {
    aliases: Aliases,
    slots: Vec<Slot>,
}

impl Mapping {
    pub fn view(&self, var: Var) -> Option<IntView> {
        let alias = self.aliases.of(var);
        let root = self.slots[alias.root.index()].view?;
        Some(if alias.is_negated { -root } else { root } + alias.offset)
    }

    /// The variable of the learner that tells most about `var`, unless that is a constant.
    pub fn variable(&self, var: Var) -> Option<usize> {
        let Slot { view, high } = self.slots[self.aliases.of(var).root.index()];
        let signed = view.map(|view| view.var).or(high.map(Lit::var))?;
        Some(signed.variable()).filter(|&variable| variable > 0)
    }

    /// The value of `var`, given those of the learner's variables.
    pub fn value(&self, var: Var, domains: &[Domain], values: &[i64]) -> i64 {
        let alias = self.aliases.of(var);
        let Slot { view, high } = self.slots[alias.root.index()];
        let is_high = || high.is_some_and(|high| high.holds_in(values));
        let root = match view {
            Some(view) => view.value_in(values),
            None => i64::from_int(&domains[alias.root].min()) + i64::from(is_high()),
        };
        alias.offset + if alias.is_negated { -root } else { root }
    }
}

pub(crate) struct Encoder<'a> {
    pub learner: Learner,
    pub mapping: Mapping,
    pub parameters: EncodingParameters,
    domains: &'a [Domain],
    /// For each class of aliases, whether a constraint gains from its being low, and high.
    polarities: Vec<[bool; 2]>,
    /// The equations that always hold, each as its terms and their sum.
    equations: Vec<(Vec<(i64, IntView)>, i64)>,
    /// The selectors of the rows of tables, which only the encoding knows.
    pub choices: Vec<OneOf>,
    options_left: usize,
    /// The variables of the learner that index a list or a table.
    indices: FxHashSet<usize>,
    /// The Booleans that say that one view is at most another.
    orders: FxHashMap<(IntView, IntView), Lit>,
    /// The end of one task and the start of another, for each two whose order has a Boolean.
    pub ordered_tasks: FxHashSet<(IntView, IntView)>,
}

impl<'a> Encoder<'a> {
    pub fn new(
        domains: &'a [Domain],
        aliases: Aliases,
        polarities: Vec<[bool; 2]>,
        parameters: &Parameters,
    ) -> Encoder<'a> {
        let slots = vec![Slot::default(); domains.len()];
        Encoder {
            learner: Learner::new(parameters.learning),
            mapping: Mapping { aliases, slots },
            parameters: parameters.encoding,
            domains,
            polarities,
            equations: Vec::new(),
            choices: Vec::new(),
            options_left: parameters.lp.max_terms,
            indices: FxHashSet::default(),
            orders: FxHashMap::default(),
            ordered_tasks: FxHashSet::default(),
        }
    }

    pub fn view(&mut self, var: Var) -> IntView {
        self.mapping.view(var).unwrap_or_else(|| {
            let root = self.mapping.aliases.of(var).root;
            self.mapping.slots[root.index()].view = Some(self.new_view(root));
            self.view(var)
        })
    }

    pub fn views(&mut self, vars: &[Var]) -> Vec<IntView> {
        vars.iter().map(|&var| self.view(var)).collect()
    }

    fn new_view(&mut self, root: Var) -> IntView {
        let domain = &self.domains[root];
        let (min, max) = (i64::from_int(&domain.min()), i64::from_int(&domain.max()));
        if min == max {
            return IntView::constant(min);
        } else if let Some(high) = self.mapping.slots[root.index()].high {
            return self.learner.indicator(high) + min;
        }
        let var = self.learner.new_variable(min, max);
        for ((_, before), (after, _)) in domain.ranges().zip(domain.ranges().skip(1)) {
            self.learner
                .add_hole(var, i64::from_int(&before) + 1, i64::from_int(&after) - 1);
        }
        var.into()
    }

    /// The view of a variable that indexes a list or a table.
    pub fn index(&mut self, var: Var) -> IntView {
        let view = self.view(var);
        self.indices.insert(view.var.variable());
        view
    }

    pub fn is_index(&self, view: IntView) -> bool {
        self.indices.contains(&view.var.variable())
    }

    pub fn lit(&mut self, literal: Literal) -> Lit {
        let alias = self.mapping.aliases.of(literal.var);
        match self.mapping.slots[alias.root.index()].high {
            Some(high) => high.signed(literal.positive != alias.is_negated),
            None => self.view(literal.var).at_least(1).signed(literal.positive),
        }
    }

    pub fn lits(&mut self, literals: &[Literal]) -> Vec<Lit> {
        literals.iter().map(|&literal| self.lit(literal)).collect()
    }

    /// Makes `literal` equivalent to `lit`, without a variable of its own if it has none yet.
    pub fn identify(&mut self, literal: Literal, lit: Lit) {
        let alias = self.mapping.aliases.of(literal.var);
        let slot = &mut self.mapping.slots[alias.root.index()];
        if slot.view.is_none() && slot.high.is_none() && self.domains[literal.var].value().is_none()
        {
            slot.high = Some(lit.signed(literal.positive != alias.is_negated));
        } else {
            let known = self.lit(literal);
            self.learner.add_equivalence(known, lit);
        }
    }

    /// The conditions under which a reified constraint must hold, and must fail. One that nothing
    /// relies on is false, which is half reification. None where nothing relies on either.
    pub fn conditions(&mut self, truth: Literal) -> Option<[Lit; 2]> {
        let conditions = [truth, truth.signed(false)].map(|literal| {
            let (class, is_high) = self.mapping.aliases.class_of(literal);
            match self.polarities[class][usize::from(is_high)] {
                true => self.lit(literal),
                false => Lit::FALSE,
            }
        });
        (conditions != [Lit::FALSE; 2]).then_some(conditions)
    }

    /// A Boolean that says whether `lesser <= greater`.
    pub fn order(&mut self, lesser: IntView, greater: IntView) -> Lit {
        let key = (lesser + -greater.offset, IntView::from(greater.var));
        if let Some(&known) = self.orders.get(&key) {
            return known;
        }
        let lit = self.learner.new_boolean();
        self.learner.add_order(lit, lesser, greater);
        self.learner.add_order(!lit, greater + 1, lesser);
        self.orders.insert(key, lit);
        lit
    }

    /// Pays for optional clauses if they are at most `limit`, and the budget for all allows it.
    pub fn affords(&mut self, clauses: i64, limit: i64) -> bool {
        let is_affordable = clauses <= limit.min(self.parameters.optional_clauses);
        if is_affordable {
            self.parameters.optional_clauses -= clauses;
        }
        is_affordable
    }

    /// Pays for literals that a constraint cannot do without.
    pub fn spend(&mut self, literals: i64) -> Encoded {
        let left = &mut self.parameters.required_literals;
        *left = left.saturating_sub(literals);
        let fits = *left >= 0 && self.learner.trail.variable_count() < VARIABLE_LIMIT / 2;
        if fits { Ok(()) } else { Err(TooLarge) }
    }

    /// Each value of a view, with its literal.
    pub fn value_lits(&mut self, view: IntView) -> Encoded<Vec<(i64, Lit)>> {
        if self.learner.size(view) >= self.parameters.required_literals / LITERALS_PER_VALUE {
            return Err(TooLarge);
        }
        let before = self.learner.trail.variable_count();
        let lits = self.learner.value_lits(view);
        self.spend(LITERALS_PER_VALUE * (self.learner.trail.variable_count() - before) as i64)?;
        Ok(lits)
    }

    /// For each value, the literals that give it to one of the views.
    pub fn lits_by_value(&mut self, views: &[IntView]) -> Encoded<BTreeMap<i64, Vec<Lit>>> {
        let mut by_value = BTreeMap::<i64, Vec<Lit>>::new();
        for &view in views {
            for (value, lit) in self.value_lits(view)? {
                by_value.entry(value).or_default().push(lit);
            }
        }
        Ok(by_value)
    }

    /// The same, if the values are few.
    pub fn few_lits_by_value(&mut self, views: &[IntView]) -> Option<BTreeMap<i64, Vec<Lit>>> {
        let sizes = views.iter().map(|&view| self.learner.size(view));
        let size = sizes.fold(0, i64::saturating_add);
        let are_few = size
            <= self
                .parameters
                .value_literals
                .min(1000 * views.len() as i64)
            && size < self.parameters.required_literals / 64;
        are_few.then(|| self.lits_by_value(views).ok())?
    }

    /// `count` of the literals are true.
    pub fn count(&mut self, lits: &[Lit], count: Var) {
        let count = self.view(count);
        let indicators = lits.iter().map(|&lit| (1, self.learner.indicator(lit)));
        let terms = Vec::from_iter(indicators.chain([(-1, count)]));
        self.add_equation(Lit::TRUE, &terms, 0);
    }

    /// The terms add up to `constant` where the condition is true.
    pub fn add_equation(&mut self, condition: Lit, terms: &[(i64, IntView)], constant: i64) {
        let negated = Vec::from_iter(terms.iter().map(|&(weight, view)| (-weight, view)));
        self.learner.add_sum(condition, terms, constant);
        self.learner.add_sum(condition, &negated, -constant);
        if self.learner.trail.is_true(condition) {
            self.equations.push((terms.into(), constant));
        }
    }

    /// Keeps a choice for the linear relaxation, while that has room.
    pub fn record_choice(&mut self, choice: OneOf) {
        if let Some(left) = self.options_left.checked_sub(choice.options.len()) {
            self.options_left = left;
            self.choices.push(choice);
        }
    }

    /// Runs a constraint's own propagator on bounds, and explains by the bounds of all its variables.
    pub fn by_bounds(&mut self, propagator: &impl Propagator) -> Encoded {
        let (mut propagator, mut vars) = (propagator.clone(), IndexSet::new());
        propagator.rename(&mut |var| Var(vars.insert_full(var).0 as u32));
        let views = vars.into_iter().map(|var: Var| self.view(var)).collect();
        self.learner.add_propagator(ByBounds { propagator, views });
        Ok(())
    }
}
