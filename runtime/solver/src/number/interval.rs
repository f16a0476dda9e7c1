//! Arithmetic on integer intervals, after Apt and Zoeteweij.

use super::Number;

/// A bound longer than this is not computed, or wakes nothing.
pub(crate) const BOUND_BITS: u64 = 1 << 16;

/// The longest power of two known integers that is computed.
pub(crate) const VALUE_BITS: u64 = 1 << 26;

/// The integers from `min` to `max`. Empty where `min > max`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Interval<N> {
    pub min: N,
    pub max: N,
}

impl<N: Number> Interval<N> {
    #[inline]
    pub fn new(min: N, max: N) -> Self {
        Interval { min, max }
    }

    /// The integers whose magnitude is at most `radius`.
    pub fn within(radius: N) -> Self {
        Interval::new(radius.negated(), radius)
    }

    /// The same interval in another kind of number.
    pub fn convert<M: Number>(&self) -> Interval<M> {
        Interval::new(
            M::from_int(&self.min.to_int()),
            M::from_int(&self.max.to_int()),
        )
    }

    #[inline]
    pub fn is_point(&self) -> bool {
        self.min == self.max
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.min > self.max
    }

    #[inline]
    pub fn contains_zero(&self) -> bool {
        !self.min.is_positive() && !self.max.is_negative()
    }

    #[inline]
    pub fn negated(&self) -> Self {
        Interval::new(self.max.negated(), self.min.negated())
    }

    pub fn bits(&self) -> u64 {
        self.min.bits().max(self.max.bits())
    }

    /// The interval of absolute values.
    #[inline]
    pub fn magnitude(&self) -> Self {
        if !self.min.is_negative() {
            self.clone()
        } else if !self.max.is_positive() {
            self.negated()
        } else {
            Interval::new(N::zero(), self.min.negated().max(self.max.clone()))
        }
    }

    /// The smallest interval around `operation` at the four corners.
    #[inline]
    pub fn corners(&self, other: &Self, operation: impl Fn(&N, &N) -> N) -> Self {
        let a = operation(&self.min, &other.min);
        let b = operation(&self.min, &other.max);
        let c = operation(&self.max, &other.min);
        let d = operation(&self.max, &other.max);
        let min = (&a).min(&b).min(&c).min(&d).clone();
        Interval::new(min, a.max(b).max(c).max(d))
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        if !self.min.is_negative() && !other.min.is_negative() {
            return Interval::new(self.min.times(&other.min), self.max.times(&other.max));
        }
        self.corners(other, N::times)
    }

    /// Zoeteweij's weak division: an interval around every `x` with `x * divisor` in `self`.
    /// None where every integer qualifies.
    #[inline]
    pub fn weak_division(&self, divisor: &Self) -> Option<Self> {
        if divisor.min.is_positive() {
            Some(self.divided_by_positive(divisor))
        } else if divisor.max.is_negative() {
            Some(self.negated().divided_by_positive(&divisor.negated()))
        } else if self.contains_zero() {
            None
        } else if divisor.is_point() {
            Some(Interval::new(N::one(), N::zero()))
        } else if divisor.min.is_zero() {
            Some(self.divided_by_positive(&Interval::new(N::one(), divisor.max.clone())))
        } else if divisor.max.is_zero() {
            let divisor = Interval::new(N::one(), divisor.min.negated());
            Some(self.negated().divided_by_positive(&divisor))
        } else {
            Some(Interval::within(self.magnitude().max))
        }
    }

    #[inline]
    fn divided_by_positive(&self, divisor: &Self) -> Self {
        let for_min = if self.min.is_negative() {
            &divisor.min
        } else {
            &divisor.max
        };
        let for_max = if self.max.is_negative() {
            &divisor.max
        } else {
            &divisor.min
        };
        Interval::new(self.min.ceil_div(for_min), self.max.floor_div(for_max))
    }

    /// An interval around the powers, for an exponent of at least 1. Exact at both ends, except
    /// where a power is too long to compute.
    #[inline]
    pub fn power(&self, exponent: u64) -> Self {
        let base = if exponent.is_multiple_of(2) {
            self.magnitude()
        } else {
            self.clone()
        };
        let max_bits = if base.is_point() {
            VALUE_BITS
        } else {
            BOUND_BITS
        };
        let power = |bound: &N| bound.power(exponent, max_bits);
        let below = || {
            if base.min.is_negative() {
                -N::infinity()
            } else {
                base.min.clone()
            }
        };
        let above = || {
            if base.max.is_negative() {
                base.max.clone()
            } else {
                N::infinity()
            }
        };
        Interval::new(
            power(&base.min).unwrap_or_else(below),
            power(&base.max).unwrap_or_else(above),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn divide(z: (i64, i64), y: (i64, i64)) -> Option<(i64, i64)> {
        let quotient = Interval::new(z.0, z.1).weak_division(&Interval::new(y.0, y.1));
        quotient.map(|x| (x.min, x.max))
    }

    #[test]
    fn weak_division_follows_the_case_analysis_of_the_thesis() {
        assert_eq!(divide((-1, 100), (-2, 8)), None);
        assert_eq!(divide((-100, -10), (-2, 5)), Some((-100, 100)));
        assert_eq!(divide((1, 100), (-7, 0)), Some((-100, -1)));
        assert_eq!(divide((155, 161), (9, 11)), Some((15, 17)));
        assert!(divide((10, 100), (0, 0)).is_some_and(|(min, max)| min > max));
    }
}
