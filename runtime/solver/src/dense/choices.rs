//! The commonest sums of Booleans say that at most one is true, or exactly one. A short one runs
//! faster as clauses, which prune the same and need no queue.

use super::cells::Cells;
use super::running_sum::{FEWEST_TERMS, plain_sum};
use crate::constraints::{AnyPropagator, Clause};
use crate::model::{Literal, Origin, Space};
use crate::propagation::agenda::Priority;

type Propagators = Vec<(AnyPropagator, Priority, Origin)>;

/// The literals of which at most one is true, and whether one must be.
fn as_choice(propagator: &AnyPropagator, cells: &Cells) -> Option<(Vec<Literal>, bool)> {
    let (linear, is_equation) = plain_sum(propagator)?;
    (linear.terms.len() < FEWEST_TERMS).then_some(())?;
    let (mut literals, mut room) = (Vec::new(), linear.constant);
    for term in &linear.terms {
        room -= term.bounds(cells).min;
        match (cells.min(term.var), cells.max(term.var), term.coefficient) {
            (0, 1, 1 | -1) => literals.push(Literal::of(term.var).signed(term.coefficient > 0)),
            (min, max, _) if min == max => {}
            _ => return None,
        }
    }
    let falls_by_one = is_equation && room + 1 == literals.len() as i64;
    if room != 1 && falls_by_one {
        literals
            .iter_mut()
            .for_each(|literal| *literal = literal.signed(false));
    }
    (literals.len() > 1 && (room == 1 || falls_by_one)).then_some((literals, is_equation))
}

/// Clauses take more room than the sums that they replace, so they stop at `limit` propagators.
pub(super) fn with_choices_as_clauses(
    propagators: Propagators,
    cells: &Cells,
    limit: usize,
) -> Propagators {
    let mut restated = Vec::with_capacity(propagators.len());
    for (propagator, priority, origin) in propagators {
        let choice = as_choice(&propagator, cells).filter(|_| restated.len() < limit);
        let Some((literals, is_needed)) = choice else {
            restated.push((propagator, priority, origin));
            continue;
        };
        let mut add = |literals: Box<[Literal]>| {
            restated.push((Clause { literals }.into(), Priority::CHEAP, origin))
        };
        for (at, a) in literals.iter().enumerate() {
            literals[..at]
                .iter()
                .for_each(|b| add([a.signed(false), b.signed(false)].into()));
        }
        if is_needed {
            add(literals.into());
        }
    }
    restated
}

#[cfg(test)]
mod tests {
    use crate::Relation;
    use crate::harness::Case;
    use crate::model::Comparison;

    #[test]
    fn match_brute_force() {
        let coefficients = [1, -1, 1, 1, -1, 1];
        let sum = |v: &[i64]| v.iter().zip(coefficients).map(|(x, a)| a * x).sum::<i64>();
        for (relation, constant) in [
            (Relation::Equal, -1),
            (Relation::Equal, 3),
            (Relation::LessEqual, -1),
        ] {
            Case::booleans(coefficients.len())
                .defined_by(|v| relation.holds(sum(v).cmp(&constant)))
                .check_posting(|solver, v| {
                    Comparison::of(
                        coefficients.into_iter().zip(v.iter().copied()),
                        relation,
                        constant,
                    )
                    .post(solver)
                });
        }
    }
}
