//! `result = base ^ exponent` with an unknown exponent. A negative exponent needs a base of 1 or
//! -1. It reasons on the bounds of magnitudes, and is [`Power`] once the exponent is fixed.

use super::Power;
use super::prelude::*;
use crate::number::interval::{BOUND_BITS, VALUE_BITS};

#[derive(Clone, Serialize, Deserialize)]
pub struct Exponential {
    pub(crate) base: Var,
    pub(crate) exponent: Var,
    pub(crate) result: Var,
}

/// The greatest `k` with `base ^ k <= limit`, for a finite base above 1 and a finite positive limit.
fn floor_log<N: Number>(base: &N, limit: &N) -> i64 {
    let (mut low, mut high) = (0, limit.bits() / (base.bits() - 1));
    while low < high {
        let middle = (low + high).div_ceil(2);
        if base
            .power(middle, u64::MAX)
            .is_some_and(|power| power <= *limit)
        {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    low as i64
}

impl Exponential {
    fn value<N: Number>(&self, values: &[N]) -> Option<N> {
        let (base, exponent) = (&values[self.base], values[self.exponent].to_int());
        let is_defined = !exponent.is_negative() || base.magnitude() == N::one();
        is_defined.then(|| base.power(exponent.to_exponent(), VALUE_BITS))?
    }

    fn narrow_result<S: Space>(&self, space: &mut S) -> Outcome {
        let (base, exponent) = (space.bounds(self.base), space.bounds(self.exponent));
        let power = |base: &S::Int, exponent: S::Int| {
            base.power(exponent.max(0.into()).to_int().to_exponent(), BOUND_BITS)
        };
        let largest = power(&base.magnitude().max.max(1.into()), exponent.max);
        space.narrow(
            self.result,
            Interval::within(largest.unwrap_or_else(S::Int::infinity)),
        )?;
        if base.min.is_positive() {
            space.at_least(
                self.result,
                power(&base.min, exponent.min).unwrap_or(base.min),
            )
        } else if base.min.is_zero() {
            space.at_least(self.result, S::Int::zero())
        } else {
            Ok(())
        }
    }

    fn narrow_operands<S: Space>(&self, space: &mut S) -> Outcome {
        let base = space.bounds(self.base).magnitude();
        let result = space.bounds(self.result).magnitude();
        let two = S::Int::from(2);
        if base.min >= two && result.max.is_finite() {
            space.at_most(self.exponent, floor_log(&base.min, &result.max).into())?;
        }
        if result.min >= two {
            let below = if base.max >= two && base.max.is_finite() {
                floor_log(&base.max, &result.min.plus(-1))
            } else {
                0
            };
            space.at_least(self.exponent, (below + 1).into())?;
        }
        let least = space.min(self.exponent);
        if least.is_positive() {
            space.narrow(
                self.base,
                Interval::within(result.max.floor_root(least.to_int().to_exponent())),
            )?;
        }
        Ok(())
    }
}

impl Kind for Exponential {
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
        let (it, operands) = (self.clone(), [self.base, self.exponent]);
        invariants.function(operands, self.result, move |values| it.value(values));
    }
}

watching! { Exponential { base: ANY, exponent: BOUNDS, result: BOUNDS } }

impl Propagator for Exponential {
    const RULE: &'static str = "EXPONENTIATION";

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let Exponential {
            base,
            exponent,
            result,
        } = *self;
        if !space.contains(base, &1.into()) && !space.contains(base, &(-1).into()) {
            space.at_least(exponent, S::Int::zero())?;
        } else if space.max(exponent).is_negative() {
            space.narrow(base, Interval::within(S::Int::one()))?;
            space.remove(base, S::Int::zero())?;
        }
        let known = space.value(exponent);
        self.narrow_result(space)?;
        self.narrow_operands(space)?;
        match known {
            None => Ok(Status::Unfinished),
            Some(zero) if zero.is_zero() => {
                space.fix(result, S::Int::one()).map(|()| Status::Entailed)
            }
            // The powers of 1 and -1 do not depend on the exponent's sign.
            Some(known) => Power {
                base,
                exponent: known.to_int().to_exponent(),
                result,
            }
            .propagate(space),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        Case::integers(3)
            .reaches(Consistency::Function)
            .check(|v| Exponential {
                base: v[0],
                exponent: v[1],
                result: v[2],
            });
    }
}
