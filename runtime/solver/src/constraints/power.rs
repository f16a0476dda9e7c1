//! `result = base ^ exponent` for a known exponent of at least 1, by Zoeteweij's EXPONENTIATION and
//! ROOT EXTRACTION. Bounds consistent. An even power also takes the gap between its two roots from
//! the base.

use super::prelude::*;
use crate::number::interval::VALUE_BITS;

#[derive(Clone, Serialize, Deserialize)]
pub struct Power {
    pub(crate) base: Var,
    pub(crate) exponent: u64,
    pub(crate) result: Var,
}

impl Power {
    /// Where the power rises with the base, each bound of the base follows from one of the result.
    /// Roots are slow, and those of the base's own `powers` say nothing new.
    #[inline]
    fn extract_rising_root<S: Space>(&self, space: &mut S, powers: Interval<S::Int>) -> Outcome {
        let floor = |n: S::Int| {
            if n.is_negative() {
                -(-n).ceil_root(self.exponent)
            } else {
                n.floor_root(self.exponent)
            }
        };
        let result = space.bounds(self.result);
        if result.min > powers.min {
            space.at_least(self.base, -floor(-result.min))?;
        }
        if result.max < powers.max {
            space.at_most(self.base, floor(result.max))?;
        }
        Ok(())
    }

    #[inline]
    fn extract_even_root<S: Space>(&self, space: &mut S, result: Interval<S::Int>) -> Outcome {
        let inner = result.min.ceil_root(self.exponent);
        let outer = result.max.floor_root(self.exponent);
        let base = space.bounds(self.base);
        if base.min > inner.negated() {
            space.narrow(self.base, Interval::new(inner, outer))
        } else if base.max < inner {
            space.narrow(self.base, Interval::new(inner, outer).negated())
        } else {
            let sides = [
                Interval::new(inner.to_int(), outer.to_int()).negated(),
                Interval::new(inner.to_int(), outer.to_int()),
            ];
            let roots = Domain::from_ranges(sides.map(|side: Interval<Int>| (side.min, side.max)));
            space.intersect(self.base, &roots.ok_or(Failure)?)?;
            space.narrow(
                self.result,
                Interval::new(inner, outer).power(self.exponent),
            )
        }
    }
}

impl Kind for Power {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        values[self.base].power(self.exponent, VALUE_BITS).as_ref() == Some(&values[self.result])
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        encoder.by_bounds(self)
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let (base, exponent) = (self.base, self.exponent);
        let power = move |values: &[i64]| values[base].power(exponent, VALUE_BITS);
        invariants.function([base], self.result, power);
    }
}

watching! { Power { base: BOUNDS, result: BOUNDS } }

impl Propagator for Power {
    const RULE: &'static str = "EXPONENTIATION";

    #[inline]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let base = space.bounds(self.base);
        if let Some(power) = base
            .is_point()
            .then(|| base.min.power(self.exponent, VALUE_BITS))
            .flatten()
        {
            return space.fix(self.result, power).map(|()| Status::Entailed);
        }
        let powers = base.power(self.exponent);
        space.narrow(self.result, powers.clone())?;
        let result = space.bounds(self.result);
        if result == powers && !base.is_point() && self.base != self.result {
            return Ok(Status::Fixpoint);
        } else if self.exponent.is_multiple_of(2) && base.min.is_negative() {
            return self
                .extract_even_root(space, result)
                .map(|()| Status::Unfinished);
        }
        self.extract_rising_root(space, powers)?;
        let base = space.bounds(self.base);
        let powers = base.power(self.exponent);
        space.narrow(self.result, powers.clone())?;
        let is_stable =
            space.bounds(self.result) == powers && !base.is_point() && self.base != self.result;
        Ok(if is_stable {
            Status::Fixpoint
        } else {
            Status::Unfinished
        })
    }

    fn rule(&self, var: Option<Var>, _: &impl Space) -> &'static str {
        if var == Some(self.base) {
            "ROOT EXTRACTION"
        } else {
            Self::RULE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        for exponent in [1, 2, 3, 4, 63] {
            Case::integers(2)
                .reaches(Consistency::Bounds)
                .check(|v| Power {
                    base: v[0],
                    exponent,
                    result: v[1],
                });
        }
    }
}
