//! Numbers and sets of them: integers of any size, their intervals and domains, and intervals of
//! reals. [`Number`] is the arithmetic that propagators are written against.

pub(crate) mod domain;
pub(crate) mod gcd;
mod int;
pub(crate) mod interval;
mod rational;
pub(crate) mod real;
mod serialising;

use std::fmt::Debug;
use std::ops::{Add, Mul, Neg, Sub};

use num_integer::Roots;

pub use domain::Domain;
pub use int::Int;
pub use rational::Rational;

/// The largest magnitude of a constant in a propagator, and of a bound in the dense space. A sum
/// of seven such numbers still fits a machine word.
pub(crate) const MACHINE_LIMIT: i64 = 1 << 60;

/// Stands for "beyond every domain" in machine arithmetic.
const MACHINE_INFINITY: i64 = 1 << 62;

/// A bound of a domain: an [`Int`] in the persistent store, an `i64` in the dense space.
///
/// The operators are exact, and a propagator that multiplies with them must say when that is safe
/// for `i64`. [`Number::times`] is always safe.
pub(crate) trait Number:
    Clone
    + Ord
    + Debug
    + From<i64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    /// A number above every value of every domain.
    fn infinity() -> Self;

    /// Whether this can be a value. Always so for the bounds of the dense space.
    fn is_finite(&self) -> bool;

    /// The product, or an infinity of its sign where that is beyond every domain.
    fn times(&self, other: &Self) -> Self;

    /// The quotient rounded down. An infinite divisor acts as a huge number.
    fn floor_div(&self, divisor: &Self) -> Self;

    /// The power, unless it is beyond every domain or takes more than `max_bits` bits.
    fn power(&self, exponent: u64, max_bits: u64) -> Option<Self>;

    /// The root of a number that is not negative, rounded down.
    fn floor_root(&self, degree: u64) -> Self;

    /// How many bits the magnitude takes. None for an infinity, which is cheap to compute with.
    fn bits(&self) -> u64;

    fn to_int(&self) -> Int;

    /// The same number, or an infinity of its sign where it is beyond every domain.
    fn from_int(int: &Int) -> Self;

    /// A number that is known to be a position in a list.
    #[inline]
    fn to_index(&self) -> usize {
        i64::from_int(&self.to_int()) as usize
    }

    #[inline]
    fn zero() -> Self {
        Self::from(0)
    }

    #[inline]
    fn one() -> Self {
        Self::from(1)
    }

    #[inline]
    fn is_negative(&self) -> bool {
        *self < Self::zero()
    }

    #[inline]
    fn is_positive(&self) -> bool {
        *self > Self::zero()
    }

    #[inline]
    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }

    #[inline]
    fn plus(&self, amount: i64) -> Self {
        self.clone() + Self::from(amount)
    }

    #[inline]
    fn negated(&self) -> Self {
        -self.clone()
    }

    #[inline]
    fn magnitude(&self) -> Self {
        if self.is_negative() {
            self.negated()
        } else {
            self.clone()
        }
    }

    #[inline]
    fn ceil_div(&self, divisor: &Self) -> Self {
        -self.negated().floor_div(divisor)
    }

    /// The quotient rounded towards zero.
    fn truncated_div(&self, divisor: &Self) -> Self {
        if self.is_negative() == divisor.is_negative() {
            self.floor_div(divisor)
        } else {
            self.ceil_div(divisor)
        }
    }

    /// The root of a number that is not negative, rounded up.
    fn ceil_root(&self, degree: u64) -> Self {
        if self.is_zero() {
            Self::zero()
        } else {
            self.plus(-1).floor_root(degree).plus(1)
        }
    }
}

impl Number for i64 {
    #[inline]
    fn infinity() -> i64 {
        MACHINE_INFINITY
    }

    #[inline]
    fn is_finite(&self) -> bool {
        true
    }

    #[inline]
    fn times(&self, other: &i64) -> i64 {
        self.saturating_mul(*other)
            .clamp(-MACHINE_INFINITY, MACHINE_INFINITY)
    }

    #[inline]
    fn floor_div(&self, divisor: &i64) -> i64 {
        num_integer::Integer::div_floor(self, divisor)
    }

    #[inline]
    fn power(&self, exponent: u64, _max_bits: u64) -> Option<i64> {
        machine_power(*self, exponent).filter(|power| power.unsigned_abs() < 1 << 62)
    }

    #[inline]
    fn floor_root(&self, degree: u64) -> i64 {
        // The float estimate is within one of the root for every word-sized number.
        let estimate = match degree {
            1 => return *self,
            2 => (*self as f64).sqrt() as i64,
            3 => (*self as f64).cbrt() as i64,
            _ => return self.nth_root(degree.min(64) as u32),
        };
        let fits = |root: i64| {
            root.checked_pow(degree as u32)
                .is_some_and(|power| power <= *self)
        };
        estimate - i64::from(!fits(estimate)) + i64::from(fits(estimate + 1))
    }

    #[inline]
    fn bits(&self) -> u64 {
        u64::from(64 - self.unsigned_abs().leading_zeros())
    }

    #[inline]
    fn to_int(&self) -> Int {
        Int::Small(*self)
    }

    #[inline]
    fn from_int(int: &Int) -> i64 {
        match int {
            Int::Small(value) => (*value).clamp(-MACHINE_INFINITY, MACHINE_INFINITY),
            _ if int.is_negative() => -MACHINE_INFINITY,
            _ => MACHINE_INFINITY,
        }
    }
}

/// The power, where it fits a machine word.
#[inline]
pub(crate) fn machine_power(base: i64, exponent: u64) -> Option<i64> {
    // Past 64 only -1, 0 and 1 fit, and they depend on the exponent's parity alone.
    let exponent = if exponent > 64 {
        64 + exponent % 2
    } else {
        exponent
    };
    base.checked_pow(exponent as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_are_exact_around_perfect_powers() {
        for degree in 2..=5_u32 {
            let largest = MACHINE_LIMIT.nth_root(degree);
            for root in (2..50).chain(largest - 50..=largest) {
                let power = root.pow(degree);
                let degree = u64::from(degree);
                assert_eq!(power.floor_root(degree), root);
                assert_eq!((power - 1).floor_root(degree), root - 1);
                assert_eq!(power.ceil_root(degree), root);
                assert_eq!((power + 1).ceil_root(degree), root + 1);
            }
        }
    }

    #[test]
    fn products_saturate_instead_of_wrapping() {
        assert_eq!(MACHINE_LIMIT.times(&MACHINE_LIMIT), i64::infinity());
        assert_eq!(MACHINE_LIMIT.times(&-MACHINE_LIMIT), -i64::infinity());
    }
}
