//! The commonest sums of Booleans say that at most one is true, or exactly one. A short one runs
//! faster as clauses, which prune the same and need no queue.

use super::cells::Cells;
use super::running_sum::plain_sum;
use crate::constraints::{AnyPropagator, Clause};
use crate::model::{Literal, Origin, Space};
use crate::parameters::SearchParameters;
use crate::propagation::agenda::Priority;

/// A longer sum would take too many clauses.
const MAX_TERMS: usize = 16;

type Propagators = Vec<(AnyPropagator, Priority, Origin)>;

/// The literals of which at most one is true, and whether one must be.
fn as_choice(propagator: &AnyPropagator, cells: &Cells) -> Option<(Vec<Literal>, bool)> {
    let (linear, is_equation) = plain_sum(propagator)?;
    (linear.terms.len() <= MAX_TERMS).then_some(())?;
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

/// Clauses take more room than the sums that they replace, so a large model gets only so many.
pub(super) fn with_choices_as_clauses(
    propagators: Propagators,
    cells: &Cells,
    parameters: &SearchParameters,
) -> Propagators {
    let mut restated = Vec::with_capacity(propagators.len());
    for (propagator, priority, origin) in propagators {
        let choice = as_choice(&propagator, cells)
            .filter(|_| restated.len() < parameters.at_most_one_clauses);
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
    use crate::constraints::Linear;
    use crate::harness::Case;
    use crate::model::Relation::{Equal, LessEqual};

    #[test]
    fn match_brute_force() {
        for (relation, constant) in [(Equal, -1), (Equal, 3), (LessEqual, -1)] {
            Case::booleans(6).check(|v| {
                let terms = [1, -1, 1, 1, -1, 1].into_iter().zip(v.iter().copied());
                Linear::new(&Vec::from_iter(terms), relation, constant)
            });
        }
    }
}
