//! `result = function(x, y)` for the functions on bits, in two's complement. Domain consistent once
//! the operands have few combinations left. Until then it only keeps the result within the bits
//! that the operands have, and inverts an exclusive or.

use num_bigint::BigInt;

use super::prelude::*;
use crate::model::BitFunction;
use crate::number::interval::{BOUND_BITS, VALUE_BITS};

/// Pairs of operands that one run may enumerate.
const FEW_COMBINATIONS: i64 = 1024;

impl BitFunction {
    /// The least first operand, where the function is partial.
    pub(crate) fn least_operand(self) -> Option<i64> {
        match self {
            BitFunction::And | BitFunction::Or | BitFunction::Xor => None,
            BitFunction::HighestBit | BitFunction::LowestBit => Some(1),
            BitFunction::Ones => Some(0),
        }
    }

    fn apply(self, x: &Int, y: &Int) -> Option<Int> {
        let big = |function: fn(BigInt, BigInt) -> BigInt| {
            Some(function(x.to_big()?, y.to_big()?).into())
        };
        match (self, x, y) {
            (BitFunction::And, Int::Small(x), Int::Small(y)) => Some((x & y).into()),
            (BitFunction::Or, Int::Small(x), Int::Small(y)) => Some((x | y).into()),
            (BitFunction::Xor, Int::Small(x), Int::Small(y)) => Some((x ^ y).into()),
            (BitFunction::And, ..) => big(|x, y| x & y),
            (BitFunction::Or, ..) => big(|x, y| x | y),
            (BitFunction::Xor, ..) => big(|x, y| x ^ y),
            (BitFunction::HighestBit, ..) => big(|x, _| BigInt::from(x.bits()) - 1),
            (BitFunction::LowestBit, ..) => big(|x, _| x.trailing_zeros().unwrap_or(0).into()),
            (BitFunction::Ones, ..) => big(|x, _| x.magnitude().count_ones().into()),
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Bitwise {
    pub(crate) function: BitFunction,
    pub(crate) x: Var,
    pub(crate) y: Var,
    pub(crate) result: Var,
}

/// The numbers with no more bits than those of two variables, and no sign that they lack.
fn envelope(space: &impl Space, vars: [Var; 2]) -> Interval<Int> {
    let [a, b] = vars.map(|var| space.bounds(var).convert::<Int>());
    let (min, max) = (a.min.min(b.min), a.max.max(b.max));
    let widest = max.max(min.negated().plus(-1));
    let is_short = widest.is_finite() && widest.bits() < BOUND_BITS;
    let limit = is_short
        .then(|| Int::from(2).power(widest.bits(), VALUE_BITS))
        .flatten()
        .unwrap_or(Int::Infinity);
    Interval::new(
        if min.is_negative() {
            limit.negated()
        } else {
            Int::zero()
        },
        limit.plus(-1),
    )
}

/// Keeps the values that take part in some `function(x, y) = result`, where those are few.
fn enumerate<S: Space>(
    space: &mut S,
    function: BitFunction,
    vars @ [x, y, result]: [Var; 3],
) -> Outcome {
    if space.size(x).times(&space.size(y)) > FEW_COMBINATIONS.into() {
        return Ok(());
    }
    let (allowed, mut triples) = (space.domain(result), Vec::new());
    for a in space.values(x).map(|a| a.to_int()) {
        for b in space
            .values(y)
            .map(|b| b.to_int())
            .filter(|b| x != y || *b == a)
        {
            triples.extend(
                function
                    .apply(&a, &b)
                    .filter(|value| allowed.contains(value))
                    .map(|value| [a.clone(), b, value]),
            );
        }
    }
    vars.iter().enumerate().try_for_each(|(place, &var)| {
        let supported = Domain::from_ranges(
            triples
                .iter()
                .map(|triple| (triple[place].clone(), triple[place].clone())),
        );
        space.intersect(var, &supported.ok_or(Failure)?)
    })
}

impl Bitwise {
    fn value<N: Number>(&self, values: &[N]) -> Option<N> {
        let (x, least) = (&values[self.x], self.function.least_operand());
        let x = Some(x).filter(|x| least.is_none_or(|least| **x >= least.into()))?;
        let value = self.function.apply(&x.to_int(), &values[self.y].to_int())?;
        Some(N::from_int(&value))
    }
}

impl Kind for Bitwise {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        self.value(values).as_ref() == Some(&values[self.result])
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        encoder.by_bounds(self)
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let it = self.clone();
        invariants.function([self.x, self.y], self.result, move |values| {
            it.value(values)
        });
    }
}

watching! { Bitwise { x: ANY, y: ANY, result: ANY } }

impl Propagator for Bitwise {
    const RULE: &'static str = "BITWISE";

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let Bitwise {
            function,
            x,
            y,
            result,
        } = *self;
        let is_settled = space.is_fixed(x) && space.is_fixed(y);
        if let Some(least) = function.least_operand() {
            space.at_least(x, least.into())?;
            let max = space.max(x);
            space.narrow(
                result,
                Interval::new(
                    S::Int::zero(),
                    if max.is_finite() {
                        (max.bits() as i64).into()
                    } else {
                        max
                    },
                ),
            )?;
        } else {
            space.narrow(result, envelope(space, [x, y]).convert())?;
        }
        for (operand, other) in [(x, y), (y, x)] {
            match function {
                BitFunction::And if !space.min(operand).is_negative() => {
                    space.narrow(result, Interval::new(S::Int::zero(), space.max(operand)))?
                }
                BitFunction::Xor => {
                    space.narrow(operand, envelope(space, [other, result]).convert())?;
                    enumerate(space, function, [other, result, operand])?;
                }
                _ => {}
            }
        }
        enumerate(space, function, [x, y, result])?;
        Ok(Status::Unfinished.unless(is_settled))
    }
}

#[cfg(test)]
mod tests {
    use super::BitFunction::*;
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        type Reference = fn(i64, i64) -> Option<i64>;
        let functions: [(_, Reference); 6] = [
            (And, |x, y| Some(x & y)),
            (Or, |x, y| Some(x | y)),
            (Xor, |x, y| Some(x ^ y)),
            (HighestBit, |x, _| x.checked_ilog2().map(i64::from)),
            (LowestBit, |x, _| (x > 0).then(|| x.trailing_zeros().into())),
            (Ones, |x, _| (x >= 0).then(|| x.count_ones().into())),
        ];
        for (function, value) in functions {
            Case::integers(3)
                .defined_by(|v| value(v[0], v[1]) == Some(v[2]))
                .reaches(Consistency::Function)
                .check(|v| Bitwise {
                    function,
                    x: v[0],
                    y: v[1],
                    result: v[2],
                });
        }
    }
}
