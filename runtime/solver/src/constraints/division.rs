//! `quotient` and `remainder` are those of `dividend / divisor`. The propagator reasons on bounds and
//! signs, and leaves `dividend = quotient * divisor + remainder` to constraints of its own.

use super::Product;
use super::prelude::*;
use crate::model::{Comparison, Relation, Rounding};

#[derive(Clone, Serialize, Deserialize)]
pub struct Division {
    pub(crate) dividend: Var,
    pub(crate) divisor: Var,
    pub(crate) quotient: Var,
    pub(crate) remainder: Var,
    pub(crate) rounding: Rounding,
}

impl Division {
    fn value<N: Number>(&self, values: &[N]) -> Option<N> {
        let divisor = Some(&values[self.divisor]).filter(|divisor| !divisor.is_zero())?;
        Some(match self.rounding {
            Rounding::Floor => values[self.dividend].floor_div(divisor),
            Rounding::Truncate => values[self.dividend].truncated_div(divisor),
        })
    }

    /// On each side of zero the quotient is monotone in both operands.
    fn narrow_quotient<S: Space>(&self, space: &mut S) -> Outcome {
        let (dividend, divisor) = (space.bounds(self.dividend), space.bounds(self.divisor));
        let divide = match self.rounding {
            Rounding::Floor => S::Int::floor_div,
            Rounding::Truncate => S::Int::truncated_div,
        };
        let negative = Interval::new(divisor.min.clone(), divisor.max.clone().min((-1).into()));
        let positive = Interval::new(divisor.min.max(1.into()), divisor.max);
        let sides = [negative, positive]
            .into_iter()
            .filter(|side| !side.is_empty());
        let quotients = sides.map(|side| dividend.corners(&side, divide));
        let hull = quotients.reduce(|a, b| Interval::new(a.min.min(b.min), a.max.max(b.max)));
        space.narrow(self.quotient, hull.ok_or(Failure)?)
    }

    /// A floored quotient other than 0 and -1 means that the divisor is no larger than the dividend.
    fn bound_divisor<S: Space>(&self, space: &mut S) -> Outcome {
        let quotient = space.bounds(self.quotient);
        let least_ratio = quotient.min.max(quotient.max.plus(1).negated());
        let largest = space.bounds(self.dividend).magnitude().max;
        if least_ratio.is_positive() && largest.is_finite() {
            space.narrow(
                self.divisor,
                Interval::within(largest.floor_div(&least_ratio)),
            )?;
        }
        Ok(())
    }

    fn narrow_floored<S: Space>(&self, space: &mut S) -> Outcome {
        self.bound_divisor(space)?;
        let divisor = space.bounds(self.divisor);
        let min = divisor.min.plus(1).min(0.into());
        let max = divisor.max.plus(-1).max(0.into());
        space.narrow(self.remainder, Interval::new(min, max))?;
        let remainder = space.bounds(self.remainder);
        if remainder.min.is_positive() {
            space.at_least(self.divisor, remainder.min.plus(1))?;
        } else if remainder.max.is_negative() {
            space.at_most(self.divisor, remainder.max.plus(-1))?;
        }
        Ok(())
    }

    fn narrow_truncated<S: Space>(&self, space: &mut S) -> Outcome {
        let (dividend, divisor) = (space.bounds(self.dividend), space.bounds(self.divisor));
        space.narrow(
            self.remainder,
            Interval::within(divisor.magnitude().max.plus(-1)),
        )?;
        space.narrow(
            self.remainder,
            Interval::new(dividend.min.min(0.into()), dividend.max.max(0.into())),
        )?;
        let remainder = space.bounds(self.remainder);
        if remainder.min.is_positive() {
            space.at_least(self.dividend, remainder.min.clone())?;
        } else if remainder.max.is_negative() {
            space.at_most(self.dividend, remainder.max.clone())?;
        }
        let least = remainder.magnitude().min;
        if divisor.min >= least.negated() {
            space.at_least(self.divisor, least.plus(1))?;
        }
        if divisor.max <= least {
            space.at_most(self.divisor, least.negated().plus(-1))?;
        }
        Ok(())
    }
}

impl Kind for Division {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let multiple = values[self.quotient].times(&values[self.divisor]);
        self.value(values).as_ref() == Some(&values[self.quotient])
            && multiple + values[self.remainder].clone() == values[self.dividend]
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    fn post(self, model: &mut impl Posting) -> Outcome {
        model.add(self.clone())?;
        let multiple = match model.value(self.divisor) {
            Some(divisor) => (divisor, self.quotient),
            None => {
                let (x, y, z) = (self.quotient, self.divisor, model.auxiliary(Domain::all()));
                model.add(Product { x, y, z })?;
                (Int::one(), z)
            }
        };
        let mut equation = Comparison::of(
            [(1, self.remainder), (-1, self.dividend)],
            Relation::Equal,
            0,
        );
        equation.terms.push(multiple);
        equation.post(model)
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        encoder.by_bounds(self)
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let (it, operands) = (self.clone(), [self.dividend, self.divisor]);
        invariants.function(operands, self.quotient, move |values| it.value(values));
    }
}

watching! { Division { dividend: BOUNDS, divisor: BOUNDS, quotient: BOUNDS, remainder: BOUNDS } }

impl Propagator for Division {
    const RULE: &'static str = "DIVISION";

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let signs_are_known = self.rounding == Rounding::Floor || {
            let dividend = space.bounds(self.dividend);
            !dividend.min.is_negative() || !dividend.max.is_positive()
        };
        // With a known divisor the remainder gets its final range now, and the equation does the rest.
        let settled = signs_are_known && space.is_fixed(self.divisor);
        space.remove(self.divisor, S::Int::zero())?;
        self.narrow_quotient(space)?;
        match self.rounding {
            Rounding::Floor => self.narrow_floored(space)?,
            Rounding::Truncate => self.narrow_truncated(space)?,
        }
        Ok(Status::Unfinished.unless(settled))
    }
}

#[cfg(test)]
mod tests {
    use num_integer::Integer;

    use crate::Operation;
    use crate::harness::{Case, Consistency, post_function};

    #[test]
    fn every_rounding_matches_brute_force() {
        type Function = fn(i64, i64) -> i64;
        let functions: [(Operation, Function); 4] = [
            (Operation::Quotient, |x, y| x / y),
            (Operation::Remainder, |x, y| x % y),
            (Operation::FlooredQuotient, |x, y| {
                Integer::div_floor(&x, &y)
            }),
            (Operation::Modulo, |x, y| x.mod_floor(&y)),
        ];
        for (operation, function) in functions {
            Case::integers(3)
                .defined_by(|v| v[1] != 0 && function(v[0], v[1]) == v[2])
                .reaches(Consistency::Function)
                .check_posting(|solver, v| post_function(solver, operation, v));
        }
    }
}
