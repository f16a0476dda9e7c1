//! Closed intervals of real numbers with float bounds, and their rational arithmetic.

use std::fmt;
use std::iter::Sum;
use std::marker::PhantomData;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use super::rounding::{Rounding, Tight};

/// The reals from `lo` to `hi`. It is never empty, and an infinite bound is not a member.
///
/// Each operation encloses its exact image. One that can be undefined throughout returns `None`.
#[derive(Clone, Copy, PartialEq)]
pub struct Interval<R = Tight> {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
    rounding: PhantomData<R>,
}

/// Unlike `f64::min`, this has no case for NaN, which no bound can be.
#[inline]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl<R: Rounding> Interval<R> {
    pub const ENTIRE: Self = Self::of(f64::NEG_INFINITY, f64::INFINITY);
    pub(crate) const NON_NEGATIVE: Self = Self::of(0.0, f64::INFINITY);
    pub(crate) const ZERO: Self = Self::point(0.0);
    pub(crate) const ONE: Self = Self::point(1.0);
    /// Zero to one: also a truth value that is not yet known.
    pub(crate) const UNIT: Self = Self::of(0.0, 1.0);
    pub(crate) const SIGNED_UNIT: Self = Self::of(-1.0, 1.0);

    /// The reals from `lo` to `hi`, if there are any.
    #[inline]
    pub fn new(lo: f64, hi: f64) -> Option<Self> {
        (lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY).then(|| Self::of(lo, hi))
    }

    #[inline]
    pub(crate) const fn of(lo: f64, hi: f64) -> Self {
        debug_assert!(lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY);
        Interval {
            lo,
            hi,
            rounding: PhantomData,
        }
    }

    #[inline]
    pub(crate) const fn point(value: f64) -> Self {
        Self::of(value, value)
    }

    /// The same set, under another rounding.
    #[inline]
    pub(crate) fn cast<S: Rounding>(self) -> Interval<S> {
        Interval::of(self.lo, self.hi)
    }

    /// The lower bound, which is never a negative zero.
    pub fn lo(self) -> f64 {
        self.lo + 0.0
    }

    /// The upper bound, which is never a negative zero.
    pub fn hi(self) -> f64 {
        self.hi + 0.0
    }

    #[inline]
    pub fn is_point(self) -> bool {
        self.lo == self.hi
    }

    #[inline]
    pub(crate) fn is_integer(self) -> bool {
        self.is_point() && self.lo.fract() == 0.0
    }

    #[inline]
    pub fn is_bounded(self) -> bool {
        self.magnitude() < f64::INFINITY
    }

    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi
    }

    #[inline]
    pub fn is_within(self, other: Self) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    /// The width, rounded to nearest.
    #[inline]
    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    /// The greatest absolute value.
    #[inline]
    pub fn magnitude(self) -> f64 {
        greater(-self.lo, self.hi)
    }

    /// The least absolute value.
    #[inline]
    pub fn mignitude(self) -> f64 {
        greater(greater(self.lo, -self.hi), 0.0)
    }

    /// A member near the middle. Of an unbounded interval, the member nearest to zero.
    #[inline]
    pub fn centre(self) -> f64 {
        let middle = if self.is_bounded() {
            0.5 * self.lo + 0.5 * self.hi
        } else {
            0.0
        };
        lesser(greater(middle, self.lo), self.hi)
    }

    /// The intersection.
    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        let (lo, hi) = (greater(self.lo, other.lo), lesser(self.hi, other.hi));
        (lo <= hi).then(|| Self::of(lo, hi))
    }

    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self::of(lesser(self.lo, other.lo), greater(self.hi, other.hi))
    }

    /// The hull of two sets that may be empty.
    #[inline]
    pub(crate) fn join(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        match (a, b) {
            (Some(a), Some(b)) => Some(a.hull(b)),
            _ => a.or(b),
        }
    }

    /// The hull of the integers within.
    pub(crate) fn integers(self) -> Option<Self> {
        Self::new(self.lo.ceil(), self.hi.floor())
    }

    /// Adds `term` to a running sum. Unlike `+=`, it does not round the first term.
    #[inline]
    pub(crate) fn accumulate(&mut self, term: Self) {
        *self = if *self == Self::ZERO {
            term
        } else {
            *self + term
        };
    }

    /// Moves each bound outward by `margin`.
    pub(crate) fn widened(self, margin: f64) -> Self {
        self + Self::of(-margin, margin)
    }

    #[inline]
    pub(crate) fn abs(self) -> Self {
        Self::of(self.mignitude(), self.magnitude())
    }

    pub(crate) fn min(self, other: Self) -> Self {
        Self::of(lesser(self.lo, other.lo), lesser(self.hi, other.hi))
    }

    pub(crate) fn max(self, other: Self) -> Self {
        Self::of(greater(self.lo, other.lo), greater(self.hi, other.hi))
    }

    /// The quotients by the divisor's members other than zero.
    #[inline]
    pub(crate) fn divide(self, divisor: Self) -> Option<Self> {
        if divisor.lo > 0.0 {
            return Some(self.over_positive(divisor));
        }
        if divisor.hi < 0.0 {
            return Some((-self).over_positive(-divisor));
        }
        let [by_negative, by_positive] = self.divide_around_zero(divisor);
        Self::join(by_negative, by_positive)
    }

    #[inline]
    pub(crate) fn over_positive(self, divisor: Self) -> Self {
        let Interval { lo, hi, .. } = divisor;
        Self::of(
            R::div_down(self.lo, if self.lo >= 0.0 { hi } else { lo }),
            R::div_up(self.hi, if self.hi >= 0.0 { lo } else { hi }),
        )
    }

    /// The quotients by the negative and by the positive part of a divisor that holds zero.
    pub(crate) fn divide_around_zero(self, divisor: Self) -> [Option<Self>; 2] {
        let up_to = |dividend: Self, most: f64| {
            let lower_bound = |x: f64| match x >= 0.0 {
                true => R::div_down(x, most),
                false => f64::NEG_INFINITY,
            };
            (most > 0.0).then(|| Self::of(lower_bound(dividend.lo), -lower_bound(-dividend.hi)))
        };
        [up_to(-self, -divisor.lo), up_to(self, divisor.hi)]
    }

    #[inline]
    pub(crate) fn sqrt(self) -> Option<Self> {
        let square = self.meet(Self::NON_NEGATIVE)?;
        Some(Self::of(R::sqrt_down(square.lo), R::sqrt_up(square.hi)))
    }

    /// Zero to the power zero is one.
    #[inline]
    pub(crate) fn power(self, exponent: i32) -> Option<Self> {
        let raised = self.natural_power(exponent.unsigned_abs());
        if exponent < 0 {
            Self::ONE.divide(raised)
        } else {
            Some(raised)
        }
    }

    #[inline]
    pub(crate) fn natural_power(self, exponent: u32) -> Self {
        let down = |base: f64| raise(base, exponent, R::mul_down);
        let up = |base: f64| raise(base, exponent, R::mul_up);
        if exponent.is_multiple_of(2) {
            return Self::of(down(self.mignitude()), up(self.magnitude()));
        }
        self.odd_image(down, up)
    }

    /// The image under an odd, increasing function, given its bounds for non-negative arguments.
    #[inline]
    pub(super) fn odd_image(self, down: impl Fn(f64) -> f64, up: impl Fn(f64) -> f64) -> Self {
        let Interval { lo, hi, .. } = self;
        Self::of(
            if lo >= 0.0 { down(lo) } else { -up(-lo) },
            if hi >= 0.0 { up(hi) } else { -down(-hi) },
        )
    }
}

/// Raises a base that is not negative by squaring, with every product rounded the same way.
#[inline]
pub(crate) fn raise(base: f64, exponent: u32, times: impl Fn(f64, f64) -> f64) -> f64 {
    let Some(top) = exponent.checked_ilog2() else {
        return 1.0;
    };
    (0..top).rev().fold(base, |power, bit| {
        let square = times(power, power);
        if exponent >> bit & 1 == 1 {
            times(square, base)
        } else {
            square
        }
    })
}

impl<R: Rounding> Neg for Interval<R> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::of(-self.hi, -self.lo)
    }
}

impl<R: Rounding> Add for Interval<R> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::of(R::add_down(self.lo, other.lo), R::add_up(self.hi, other.hi))
    }
}

impl<R: Rounding> AddAssign for Interval<R> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<R: Rounding> Sum for Interval<R> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl<R: Rounding> Sub for Interval<R> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<R: Rounding> Mul for Interval<R> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let by_non_negative = |factor: Self, x: Self| {
            Self::of(
                R::mul_down(x.lo, if x.lo >= 0.0 { factor.lo } else { factor.hi }),
                R::mul_up(x.hi, if x.hi >= 0.0 { factor.hi } else { factor.lo }),
            )
        };
        if self.lo >= 0.0 {
            by_non_negative(self, other)
        } else if self.hi <= 0.0 {
            by_non_negative(-self, -other)
        } else {
            Self::of(
                lesser(
                    R::mul_down(self.lo, other.hi),
                    R::mul_down(self.hi, other.lo),
                ),
                greater(R::mul_up(self.lo, other.lo), R::mul_up(self.hi, other.hi)),
            )
        }
    }
}

impl<R> fmt::Debug for Interval<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{:?}, {:?}]", self.lo, self.hi)
    }
}
