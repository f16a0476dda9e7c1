//! Checks that local search sees a violation exactly where a constraint does not hold.

use super::{domain_of, tuples};
use crate::invariants::{Effect, Invariant};
use crate::{Constraint, ProblemBuilder};

fn is_violated(invariant: &Invariant, values: &[i64]) -> bool {
    let (mut total, mut seen) = (invariant.constant, std::collections::BTreeSet::new());
    for &(var, effect) in &invariant.operands {
        total += match effect {
            Effect::Weight(weight) => weight * values[var],
            Effect::Match(key) => i64::from(values[var] == key),
            Effect::Collision => i64::from(!seen.insert(values[var])),
            Effect::None => 0,
        };
    }
    let (wanted, violation) = invariant.evaluate(total, values);
    violation > 0
        || invariant
            .result
            .is_some_and(|result| values[result] != wanted)
}

/// `allowed` has the values of the variables, which are numbered from 0. Nothing is checked where
/// local search gives up, or the constraint brings variables of its own.
pub(super) fn check(constraint: Constraint, allowed: &[Vec<i64>]) {
    let mut builder = ProblemBuilder::default();
    allowed
        .iter()
        .for_each(|it| _ = builder.new_var(domain_of(it)));
    let (outcome, problem) = (builder.post(constraint.clone()), builder.finish(None));
    let invariants = problem
        .invariants()
        .filter(|_| problem.domains.len() == allowed.len());
    for (values, invariants) in tuples(allowed).iter().zip(invariants.iter().cycle()) {
        let is_solution = outcome.is_ok() && problem.check(values).is_ok();
        assert_eq!(
            is_solution,
            constraint.check(values),
            "building changes {values:?}"
        );
        let is_inside = |(it, &value): (&crate::Domain, &i64)| it.contains(&value.into());
        if outcome.is_ok() && problem.domains.iter().zip(values).all(is_inside) {
            let is_violated = invariants.iter().any(|it| is_violated(it, values));
            assert_eq!(is_violated, !is_solution, "violation of {values:?}");
        }
    }
}
