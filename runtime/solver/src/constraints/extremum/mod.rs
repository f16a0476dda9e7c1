//! `result` is the greatest of the operands, or the least. Bounds consistent.

mod support;

use super::prelude::*;
pub(super) use support::Support;

#[derive(Clone, Serialize, Deserialize)]
pub struct Extremum {
    /// At least one.
    pub(crate) operands: Box<[Var]>,
    pub(crate) result: Var,
    pub(crate) is_maximum: bool,
}

impl Extremum {
    fn value<N: Number>(&self, values: &[N]) -> Option<N> {
        let operands = self.operands.iter().map(|&var| values[var].clone());
        operands.reduce(if self.is_maximum { Ord::max } else { Ord::min })
    }

    /// Negates the bounds for a minimum, which is the maximum of the negated variables.
    #[inline]
    fn oriented<N: Number>(&self, bounds: Interval<N>) -> Interval<N> {
        if self.is_maximum {
            bounds
        } else {
            bounds.negated()
        }
    }
}

pub(super) fn encode_maximum(encoder: &mut Encoder, result: IntView, operands: &[IntView]) {
    for &operand in operands {
        encoder.learner.add_order(Lit::TRUE, operand, result);
    }
    encoder
        .learner
        .add_propagator(Support::by_any(result, operands));
}

impl Kind for Extremum {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        self.value(values).as_ref() == Some(&values[self.result])
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let mut views = encoder.views(&[&[self.result], &self.operands[..]].concat());
        if !self.is_maximum {
            views.iter_mut().for_each(|view| *view = -*view);
        }
        encode_maximum(encoder, views[0], &views[1..]);
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let (it, sign) = (self.clone(), if self.is_maximum { 1 } else { -1 });
        let (operands, mut open) = (self.operands.clone(), self.operands.to_vec());
        open.retain(|&var| !invariants.is_fixed(var));
        // To lower a maximum, lower the greatest operand. To raise it, raise any.
        invariants
            .function(operands.clone(), self.result, move |values| {
                it.value(values)
            })
            .repair_by(move |values, wanted, rng| {
                let extreme = operands.iter().max_by_key(|&&var| sign * values[var]);
                let beyond = extreme.filter(|&&var| sign * values[var] > sign * wanted);
                let chosen = beyond.or_else(|| rng.choice(&open));
                (*chosen.unwrap_or(&operands[0]), Some(wanted))
            });
    }
}

watching! { Extremum { operands: BOUNDS, result: BOUNDS } }

impl Propagator for Extremum {
    const RULE: &'static str = "EXTREMUM";

    fn cost(&self) -> Cost {
        Cost::by_length(self.operands.len(), Cost::Arithmetic)
    }

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let bounds = |space: &S, var| self.oriented(space.bounds(var));
        let mut greatest = bounds(space, self.operands[0]);
        for &operand in &self.operands[1..] {
            let Interval { min, max } = bounds(space, operand);
            greatest = Interval::new(greatest.min.max(min), greatest.max.max(max));
        }
        space.narrow(self.result, self.oriented(greatest.clone()))?;
        let result = bounds(space, self.result);
        if result.max < greatest.max {
            let below = self.oriented(Interval::new(-S::Int::infinity(), result.max.clone()));
            for &operand in &self.operands {
                space.narrow(operand, below.clone())?;
            }
        }
        // If only one operand can reach the result, it is the result.
        let can_reach = |&&var: &&Var| bounds(space, var).max >= result.min;
        let mut supports = self.operands.iter().filter(can_reach);
        if let Some(&only) = supports.next()
            && supports.all(|&other| other == only)
        {
            space.narrow(only, self.oriented(result))?;
        }
        Ok(Status::Unfinished.unless(greatest.is_point()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        for (arity, is_maximum) in [(3, true), (3, false), (4, true), (4, false)] {
            Case::integers(arity)
                .reaches(Consistency::Bounds)
                .check(|v| Extremum {
                    operands: v[1..].into(),
                    result: v[0],
                    is_maximum,
                });
        }
    }
}
