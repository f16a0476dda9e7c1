//! A polynomial is zero, or at most zero, without auxiliary variables: Zoeteweij's approach 1.
//!
//! Each power `x^n` in each monomial is bounded by the other monomials, divided by the rest of its
//! own. Where no divisor can be zero, each of the others is also divided on its own, with the powers
//! that they share cancelled. From `x^3 y - x <= 40` that gives `y <= 40/x^3 + 1/x^2`.

use std::sync::Arc;

use super::all_but;
use super::prelude::*;
use crate::model::{Monomial, Relation};
use crate::number::interval::{BOUND_BITS, VALUE_BITS};
use crate::number::real::{self, integer_of};

/// A run takes time quadratic in the factors, so a larger polynomial is decomposed instead.
const MOST_FACTORS: usize = 200;

/// Beside the atomic propagators, dividing out pays only in polynomials this small.
const MOST_PAYING_FACTORS: usize = 4;

#[derive(Clone, Serialize, Deserialize)]
pub struct Direct {
    /// The constant is a monomial without factors.
    monomials: Arc<[Monomial]>,
    is_equation: bool,
}

fn enclosure(bounds: Interval<impl Number>) -> real::Interval {
    let float = |bound: Int, beyond: f64| match bound {
        Int::Small(value) if value.unsigned_abs() < 1 << 53 => value as f64,
        _ => beyond,
    };
    let Interval { min, max } = bounds.convert::<Int>();
    let far = |is_positive: bool| {
        if is_positive {
            2_f64.powi(53)
        } else {
            -2_f64.powi(53)
        }
    };
    let lo = if min.is_positive() {
        far(true)
    } else {
        f64::NEG_INFINITY
    };
    let hi = if max.is_negative() {
        far(false)
    } else {
        f64::INFINITY
    };
    real::Interval::new(float(min, lo), float(max, hi)).unwrap_or(real::Interval::ENTIRE)
}

/// Keeps the values of `var` whose power lies within `powers`.
fn narrow_root<S: Space>(
    space: &mut S,
    (var, exponent): (Var, u64),
    powers: Interval<Int>,
) -> Outcome {
    let floor = |n: Int| {
        if n.is_negative() {
            -(-n).ceil_root(exponent)
        } else {
            n.floor_root(exponent)
        }
    };
    let mut roots = Interval::new(-floor(-powers.min), floor(powers.max));
    if exponent.is_multiple_of(2) {
        roots.min = roots.min.max(Int::zero());
        require(!roots.is_empty())?;
        let known = space.bounds(var).convert::<Int>();
        roots = match (known.min > roots.min.negated(), known.max < roots.min) {
            (true, _) => roots,
            (_, true) => roots.negated(),
            _ => Interval::within(roots.max),
        };
    }
    space.narrow(var, roots.convert())
}

impl Direct {
    /// `monomials + constant` stands in `relation` to zero. None where this cannot express that.
    pub(crate) fn new(
        mut monomials: Vec<Monomial>,
        constant: Int,
        relation: Relation,
    ) -> Option<Direct> {
        let (sign, gap) = match relation {
            Relation::Equal | Relation::LessEqual => (1, 0),
            Relation::Less => (1, 1),
            Relation::GreaterEqual => (-1, 0),
            Relation::Greater => (-1, 1),
            Relation::NotEqual => return None,
        };
        monomials.push(Monomial {
            coefficient: constant.plus(sign * gap),
            factors: Default::default(),
        });
        monomials
            .iter_mut()
            .for_each(|monomial| monomial.coefficient = monomial.coefficient.times(&sign.into()));
        let direct = Direct {
            monomials: monomials.into(),
            is_equation: relation == Relation::Equal,
        };
        (direct.factors().count() <= MOST_FACTORS || direct.monomials.len() <= 3).then_some(direct)
    }

    fn factors(&self) -> impl Iterator<Item = (Var, u64)> {
        self.monomials
            .iter()
            .flat_map(|monomial| monomial.factors.iter().copied())
    }

    /// Whether it is small, and a variable of some product occurs elsewhere too.
    pub(crate) fn pays(&self) -> bool {
        let products = self
            .monomials
            .iter()
            .filter(|monomial| monomial.factors.len() > 1);
        self.factors().count() <= MOST_PAYING_FACTORS
            && products
                .flat_map(|monomial| &monomial.factors)
                .any(|(var, _)| self.factors().filter(|(other, _)| other == var).count() > 1)
    }

    /// The values of a monomial without one of its factors.
    fn range(space: &impl Space, monomial: &Monomial, skipped: Option<usize>) -> Interval<Int> {
        all_but(&monomial.factors, skipped).fold(
            Interval::new(monomial.coefficient.clone(), monomial.coefficient.clone()),
            |product, &(var, exponent)| {
                let bounds = space.bounds(var).convert::<Int>();
                let exact = bounds
                    .is_point()
                    .then(|| bounds.min.power(exponent, VALUE_BITS))
                    .flatten();
                let power = exact.map_or_else(
                    || bounds.power(exponent),
                    |value| Interval::new(value.clone(), value),
                );
                let is_affordable = product.bits() + power.bits() <= BOUND_BITS
                    || product.is_point() && power.is_point();
                if is_affordable {
                    product.times(&power)
                } else {
                    Interval::within(Int::Infinity)
                }
            },
        )
    }

    /// Encloses `monomial / divisor`, where the divisor is a monomial without one factor.
    fn fraction(
        space: &impl Space,
        monomial: &Monomial,
        divisor: &Monomial,
        skipped: usize,
    ) -> Option<real::Interval> {
        let point = |value: &Int| enclosure(Interval::new(value.clone(), value.clone()));
        let mut exponents: smallvec::SmallVec<[(Var, i64); 8]> = monomial
            .factors
            .iter()
            .map(|&(var, exponent)| (var, exponent as i64))
            .collect();
        for &(var, exponent) in all_but(&divisor.factors, Some(skipped)) {
            match exponents.iter_mut().find(|(other, _)| *other == var) {
                Some((_, shared)) => *shared -= exponent as i64,
                None => exponents.push((var, -(exponent as i64))),
            }
        }
        let ratio = point(&monomial.coefficient).divide(point(&divisor.coefficient))?;
        exponents
            .into_iter()
            .filter(|&(_, exponent)| exponent != 0)
            .try_fold(ratio, |product, (var, exponent)| {
                Some(product * enclosure(space.bounds(var)).power(exponent.try_into().ok()?)?)
            })
    }

    /// The bounds on one factor from dividing each other monomial on its own.
    fn divided_out(
        &self,
        space: &impl Space,
        own: usize,
        factor: usize,
        is_positive: bool,
    ) -> Option<Interval<Int>> {
        let fractions = all_but(&self.monomials, Some(own))
            .map(|monomial| Direct::fraction(space, monomial, &self.monomials[own], factor));
        let sum = -fractions.reduce(|sum, next| Some(sum? + next?))??;
        let min = if self.is_equation || !is_positive {
            integer_of(sum.lo().ceil())
        } else {
            Int::NegInfinity
        };
        let max = if self.is_equation || is_positive {
            integer_of(sum.hi().floor())
        } else {
            Int::Infinity
        };
        Some(Interval::new(min, max))
    }
}

impl Kind for Direct {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let value = |monomial: &Monomial| {
            let times = |product: Int, &(var, exponent): &(Var, u64)| {
                Some(product * values[var].to_int().power(exponent, VALUE_BITS)?)
            };
            monomial
                .factors
                .iter()
                .try_fold(monomial.coefficient.clone(), times)
        };
        let add = |sum: Int, monomial| Some(sum + value(monomial)?);
        let sum = self.monomials.iter().try_fold(Int::zero(), add);
        sum.is_some_and(|sum| sum.is_zero() || !self.is_equation && sum.is_negative())
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        encoder.by_bounds(self)
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        invariants.by_check(self, Self::check);
    }
}

impl Watching for Direct {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        self.factors().for_each(|(var, _)| on(var, Events::BOUNDS));
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        let factors = Arc::make_mut(&mut self.monomials)
            .iter_mut()
            .flat_map(|monomial| &mut monomial.factors);
        factors.for_each(|(var, _)| *var = renamed(*var));
    }
}

impl Propagator for Direct {
    const RULE: &'static str = "POLYNOMIAL";

    fn cost(&self) -> Cost {
        Cost::Long
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let range = |monomial| Direct::range(space, monomial, None);
        let ranges = Vec::from_iter(self.monomials.iter().map(range));
        // What one monomial must be for the sum to come out right.
        let room = |own: usize| {
            let start = Interval::new(
                if self.is_equation {
                    Int::zero()
                } else {
                    Int::NegInfinity
                },
                Int::zero(),
            );
            all_but(&ranges, Some(own)).fold(start, |room, range| {
                Interval::new(room.min - range.max.clone(), room.max - range.min.clone())
            })
        };
        require(room(usize::MAX).contains_zero())?;
        for (own, monomial) in self.monomials.iter().enumerate() {
            let room = room(own);
            for (index, &factor) in monomial.factors.iter().enumerate() {
                let divisor = Direct::range(space, monomial, Some(index));
                if let Some(powers) = room.weak_division(&divisor) {
                    narrow_root(space, factor, powers)?;
                }
                if !divisor.contains_zero()
                    && monomial.factors.len() > 1
                    && let Some(powers) =
                        self.divided_out(space, own, index, divisor.min.is_positive())
                {
                    narrow_root(space, factor, powers)?;
                }
            }
        }
        let greatest = ranges
            .iter()
            .fold(Int::zero(), |sum, range| sum + range.max.clone());
        Ok(Status::Unfinished.unless(
            ranges.iter().all(Interval::is_point) || !self.is_equation && !greatest.is_positive(),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::Case;

    #[test]
    fn matches_brute_force() {
        for relation in [Relation::Equal, Relation::Less, Relation::GreaterEqual] {
            let holds = |v: &[i64]| {
                relation.holds((v[0].pow(3) * v[1] - 2 * v[0] * v[2].pow(2) + v[1] - 6).cmp(&0))
            };
            Case::over(vec![-6..=9; 3]).defined_by(holds).check(|v| {
                let monomials = [
                    (1, &[(v[0], 3), (v[1], 1)][..]),
                    (-2, &[(v[0], 1), (v[2], 2)]),
                    (1, &[(v[1], 1)]),
                ];
                let monomials = monomials.map(|(coefficient, factors)| Monomial {
                    coefficient: coefficient.into(),
                    factors: factors.into(),
                });
                Direct::new(monomials.into(), (-6).into(), relation).unwrap()
            });
        }
    }
}
