//! `result = items[index]`, counting from 1. Domain consistent, except among fragmented domains: wide
//! ones with many holes, which would take too long to walk in each run. There it looks at bounds.

use std::cell::OnceCell;
use std::sync::Arc;

use super::extremum::Support;
use super::prelude::*;
use super::{Lookup, item_at, keep_within};
use crate::number::domain::members;

/// A fragmented domain spans more integers than this, in more runs than that.
const WIDE: i64 = 1 << 14;
const MANY_RUNS: usize = 64;

fn is_fragmented(space: &impl Space, var: Var) -> bool {
    space.max(var) > space.min(var).plus(WIDE) && space.has_more_runs(var, MANY_RUNS)
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Element {
    pub(crate) index: Var,
    pub(crate) items: Box<[Var]>,
    pub(crate) result: Var,
    /// Whether the index or the result also stands elsewhere.
    is_aliased: bool,
}

impl Element {
    pub fn new(index: Var, items: Box<[Var]>, result: Var) -> Element {
        Element {
            index,
            items,
            result,
            is_aliased: false,
        }
    }

    fn item(&self, position: &impl Number) -> Var {
        self.items[position.to_index() - 1]
    }

    /// Prunes where the result is among the bits `wanted`, counting from `start`.
    fn prune_in_word<S: Space>(&self, space: &mut S, start: i64, wanted: u64) -> Outcome {
        let (Interval { min, max }, mut offered) = (space.bounds(self.index).convert::<i64>(), 0);
        for first in (min..=max).step_by(64) {
            let lost = members(space.window(self.index, first)).fold(0, |lost, bit| {
                let common = space.window(self.item(&(first + bit as i64)), start) & wanted;
                offered |= common;
                lost | u64::from(common == 0) << bit
            });
            if lost != 0 {
                space.remove_bits(self.index, first, lost)?;
            }
        }
        space.remove_bits(self.result, start, wanted & !offered)
    }

    /// Prunes where the result is wide, and says whether that was exact. A known item costs one
    /// look-up, and the values that the items offer are merged once, unless one offers them all.
    fn prune<S: Space>(&self, space: &mut S) -> Result<bool, Failure> {
        let (wanted, is_result_fragmented) = (OnceCell::new(), is_fragmented(space, self.result));
        let (mut offered, mut is_covered, mut is_exact) = (Vec::new(), false, true);
        for position in space.values(self.index) {
            let item = self.item(&position);
            let Interval { min, max } = space.bounds(item);
            if min == max && space.contains(self.result, &min) {
                offered.push((min.to_int(), max.to_int()));
            } else if min == max || max < space.min(self.result) || min > space.max(self.result) {
                space.remove(self.index, position)?;
            } else if is_result_fragmented || is_fragmented(space, item) {
                offered.push((min.to_int(), max.to_int()));
                is_exact = false;
            } else if !is_covered || !self.shares_a_bound(space, item) {
                let wanted = wanted.get_or_init(|| space.domain(self.result));
                match space.domain(item).intersection(wanted) {
                    Some(common) if common == *wanted => is_covered = true,
                    Some(common) => offered.extend(common.ranges()),
                    None => space.remove(self.index, position)?,
                }
            }
        }
        if !is_covered {
            let offered = Domain::from_ranges(offered).ok_or(Failure)?;
            if is_exact {
                space.intersect(self.result, &offered)?;
            } else {
                space.narrow(
                    self.result,
                    Interval::new(offered.min(), offered.max()).convert(),
                )?;
            }
        }
        Ok(is_exact)
    }

    /// A quick proof that an item and the result have a value in common.
    fn shares_a_bound(&self, space: &impl Space, item: Var) -> bool {
        let has_bound_of = |holder, other| {
            let Interval { min, max } = space.bounds(other);
            [min, max]
                .iter()
                .any(|bound| bound.is_finite() && space.contains(holder, bound))
        };
        has_bound_of(item, self.result) || has_bound_of(self.result, item)
    }
}

impl Kind for Element {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let item = item_at(&self.items, &values[self.index]);
        item.is_some_and(|&item| values[item] == values[self.result])
    }

    fn simplify(mut self, model: &mut impl Posting) -> Simplified<Self> {
        let ends = [self.index, self.result];
        self.is_aliased = ends[0] == ends[1] || self.items.iter().any(|item| ends.contains(item));
        keep_within(model, self.index, self.items.len()).map(|()| Some(self))
    }

    fn post(self, model: &mut impl Posting) -> Outcome {
        let (index, result) = (self.index, self.result);
        let known = self
            .items
            .iter()
            .map(|&item| model.value(item)?.to_machine());
        match known.collect() {
            Some(items) => Lookup {
                index,
                items,
                result,
            }
            .post(model),
            None => model.add(self),
        }
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let (index, result) = (encoder.index(self.index), encoder.view(self.result));
        let positions = encoder.value_lits(index)?.into_iter();
        let options =
            Vec::from_iter(positions.map(|(at, lit)| (lit, encoder.view(self.item(&at)))));
        encoder.spend(16 * options.len() as i64)?;
        let (size, limits) = (encoder.learner.size(result), encoder.parameters);
        let by_values = (3..=limits.element_values).contains(&size)
            && encoder.affords(2 * size * options.len() as i64, limits.element_clauses);
        let learner = &mut encoder.learner;
        for &(lit, item) in &options {
            learner.add_order(lit, item, result);
            learner.add_order(lit, result, item);
        }
        let values = by_values.then(|| learner.value_lits(result));
        for (value, is_value) in values.into_iter().flatten() {
            let mut supports = vec![!is_value];
            for &(lit, item) in &options {
                let has_value = learner.equals(item, value);
                learner.add_clause(&[!lit, !is_value, has_value]);
                learner.add_clause(&[!lit, is_value, !has_value]);
                supports.extend((has_value != Lit::FALSE).then_some(lit));
            }
            if supports.len() <= options.len() {
                learner.add_clause(&supports);
            }
        }
        let negated = options.iter().map(|&(lit, item)| (lit, -item)).collect();
        learner.add_propagator(Support::by_chosen(result, options.into()));
        learner.add_propagator(Support::by_chosen(-result, negated));
        Ok(())
    }

    fn linearise(&self, lp: &mut Linearisation) {
        lp.count_values(&[self.index]);
        lp.choice(self.index, self.result, |lp, at| lp.view(self.item(&at)));
    }

    fn violation(&self, invariants: &mut Invariants) {
        let (index, items) = (self.index, Arc::<[Var]>::from(&self.items[..]));
        let open = items
            .iter()
            .map(|&var| Some(var).filter(|&var| !invariants.is_fixed(var)));
        let (open, operands) = (Vec::from_iter(open), [&[index], &items[..]].concat());
        let chosen = move |values: &[i64]| Some(values[*item_at(&items, &values[index])?]);
        let invariant = invariants.function(operands, self.result, chosen);
        invariant.effort = 4;
        invariant.repair_by(
            move |values, wanted, rng| match open[values[index] as usize - 1] {
                Some(item) if rng.bool() => (item, Some(wanted)),
                _ => (index, None),
            },
        );
    }
}

watching! { Element { items: ANY, index: ANY, result: ANY } }

impl Propagator for Element {
    const RULE: &'static str = "ELEMENT";

    fn cost(&self) -> Cost {
        if self.items.len() > 128 {
            Cost::Long
        } else {
            Cost::Arithmetic
        }
    }

    fn size(&self) -> usize {
        4 * self.items.len()
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        if let Some(position) = space.value(self.index) {
            let item = self.item(&position);
            if item != self.result {
                space.align(item, self.result, false, S::Int::zero())?;
            }
            return Ok(Status::Fixpoint.unless(item == self.result || space.is_fixed(item)));
        }
        let is_exact = match space.word(self.result) {
            Some((start, wanted)) => self.prune_in_word(space, start, wanted).map(|()| true)?,
            None => self.prune(space)?,
        };
        let is_done = is_exact && !self.is_aliased && !space.is_fixed(self.index);
        Ok(if is_done {
            Status::Fixpoint
        } else {
            Status::Unfinished
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Element;
    use crate::harness::{Case, Consistency, solutions};
    use crate::{Domain, Origin, Representation, Solver, Strategy};

    #[test]
    fn matches_brute_force() {
        Case::over([0..=4, -2..=4, 0..=3, 1..=5, -2..=6])
            .reaches(Consistency::Domain)
            .check(|v| Element::new(v[0], v[1..4].into(), v[4]));
    }

    #[test]
    fn fragmented_domains_keep_exactly_their_solutions() {
        let multiples = |step: i64| {
            Domain::from_ranges((0..90).map(|n| ((n * step).into(), (n * step).into()))).unwrap()
        };
        for representation in [Representation::Persistent, Representation::Dense] {
            let mut solver = Solver::default();
            let [a, b, result] = [500, 700, 300].map(|step| solver.new_var(multiples(step)));
            let index = solver.new_var(Domain::all());
            solver
                .post(Element::new(index, [a, b].into(), result), Origin(0))
                .unwrap();
            let strategy = Strategy {
                representation,
                ..Strategy::default()
            };
            // Up to 26,700 there are 18 multiples of 1,500 and 13 of 2,100.
            assert_eq!(
                solutions(&mut solver, &[result, a, b, index], strategy).len(),
                (18 + 13) * 90
            );
        }
    }
}
