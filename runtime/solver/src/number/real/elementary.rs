//! Enclosures of the elementary functions.
//!
//! Values come from the `libm` crate, a port of the fdlibm routines, whose error analyses put each
//! result within one unit in the last place. Each bound then moves outward by two such units. The
//! platform's own mathematics library plays no part, so the bounds are the same on every machine.
//! Powers are built from `exp` and `log` in interval arithmetic, since `libm::pow` keeps no such
//! bound for a base near 1 and a huge exponent.

use std::f64::consts::{E, FRAC_1_SQRT_2, FRAC_PI_2, LN_2, PI};

use super::Interval;
use super::rounding::{Rounding, Tight};

/// A lower bound on the number that `libm` approximated.
#[inline]
fn below(approximation: f64) -> f64 {
    let finite = approximation.min(f64::MAX);
    finite - (finite.abs() * (2.0 * f64::EPSILON)).max(f64::from_bits(2))
}

#[inline]
fn above(approximation: f64) -> f64 {
    -below(-approximation)
}

/// Bounds on `function(x)`. Each of these functions has a rational value at just one rational
/// argument, and that value is given exactly.
#[inline]
fn bounds(function: impl Fn(f64) -> f64, x: f64, (argument, value): (f64, f64)) -> (f64, f64) {
    if x == argument {
        return (value, value);
    }
    let approximation = function(x);
    (below(approximation), above(approximation))
}

impl<R: Rounding> Interval<R> {
    pub(crate) const PI: Self = Self::of(PI, PI.next_up());
    pub(crate) const E: Self = Self::of(E, E.next_up());
    const HALF_PI: Self = Self::of(FRAC_PI_2, FRAC_PI_2.next_up());

    #[inline]
    fn increasing(self, function: impl Fn(f64) -> f64, exact: (f64, f64)) -> Self {
        Self::of(
            bounds(&function, self.lo, exact).0,
            bounds(&function, self.hi, exact).1,
        )
    }

    /// Cuts off what widening added beyond the function's range.
    #[inline]
    fn clamped(self, lo: f64, hi: f64) -> Self {
        Self::of(self.lo.max(lo), self.hi.min(hi))
    }

    pub(crate) fn exp(self) -> Self {
        self.increasing(libm::exp, (0.0, 1.0))
            .clamped(0.0, f64::INFINITY)
    }

    pub(crate) fn log(self) -> Option<Self> {
        (self.hi > 0.0).then(|| {
            self.clamped(0.0, f64::INFINITY)
                .increasing(libm::log, (1.0, 0.0))
        })
    }

    pub(crate) fn asin(self) -> Option<Self> {
        let angle = self
            .meet(Self::SIGNED_UNIT)?
            .increasing(libm::asin, (0.0, 0.0));
        Some(angle.clamped(-Self::HALF_PI.hi, Self::HALF_PI.hi))
    }

    pub(crate) fn acos(self) -> Option<Self> {
        let angle = (-self)
            .meet(Self::SIGNED_UNIT)?
            .increasing(|x| libm::acos(-x), (-1.0, 0.0));
        Some(angle.clamped(0.0, Self::PI.hi))
    }

    pub(crate) fn atan(self) -> Self {
        self.increasing(libm::atan, (0.0, 0.0))
            .clamped(-Self::HALF_PI.hi, Self::HALF_PI.hi)
    }

    /// This angle divided by π, minus `shift`. For a shift of 0 the integers are the extrema of
    /// the cosine, and for 0.5 those of the sine and the poles of the tangent.
    #[inline]
    pub(crate) fn half_turns(self, shift: f64) -> Self {
        self.over_positive(Self::PI) - Self::point(shift)
    }

    pub(crate) fn sin(self) -> Self {
        self.sinusoid(libm::sin, (0.0, 0.0), 0.5)
    }

    pub(crate) fn cos(self) -> Self {
        self.sinusoid(libm::cos, (0.0, 1.0), 0.0)
    }

    /// A function that is 1 at the even half turns, -1 at the odd ones, and monotone between.
    #[inline]
    fn sinusoid(self, function: impl Fn(f64) -> f64, exact: (f64, f64), shift: f64) -> Self {
        let at = |x| {
            let (lo, hi) = bounds(&function, x, exact);
            Self::of(lo, hi).clamped(-1.0, 1.0)
        };
        if self.is_point() {
            return at(self.lo);
        }
        match self.half_turns(shift).integers() {
            None => at(self.lo).hull(at(self.hi)),
            Some(extrema) if extrema.is_point() => {
                let is_even = (extrema.lo as i64) & 1 == 0;
                let peak = if is_even { 1.0 } else { -1.0 };
                at(self.lo).hull(at(self.hi)).hull(Self::point(peak))
            }
            Some(_) => Self::SIGNED_UNIT,
        }
    }

    pub(crate) fn tan(self) -> Self {
        if !self.is_point() && self.half_turns(0.5).integers().is_some() {
            return Self::ENTIRE;
        }
        self.increasing(libm::tan, (0.0, 0.0))
    }

    /// The exponent, where this is one integer of a moderate size.
    pub(crate) fn as_exponent(self) -> Option<i32> {
        (self.is_integer() && self.lo.abs() <= 1024.0).then_some(self.lo as i32)
    }

    /// A negative base takes only integer exponents, and a zero base no negative ones.
    pub(crate) fn pow(self, exponent: Self) -> Option<Self> {
        if let Some(exponent) = exponent.as_exponent() {
            return self.power(exponent);
        }
        let of_positive = self
            .meet(Self::NON_NEGATIVE)
            .and_then(|x| x.unsigned_pow(exponent));
        let of_negative = exponent
            .integers()
            .filter(|_| self.lo < 0.0)
            .and_then(|integers| {
                let size = (-self).clamped(0.0, f64::INFINITY).unsigned_pow(integers)?;
                Some(size.signed_by(integers))
            });
        Self::join(of_positive, of_negative)
    }

    /// This interval times -1 to the power of any of the `integers`.
    pub(crate) fn signed_by(self, integers: Self) -> Self {
        match integers.is_point() {
            true if integers.lo % 2.0 == 0.0 => self,
            true => -self,
            false => self.hull(-self),
        }
    }

    /// For a base that is not negative, the power is monotone in each argument while the other
    /// stays fixed, so its extremes are at the corners.
    pub(crate) fn unsigned_pow(self, exponent: Self) -> Option<Self> {
        if self.hi == 0.0 {
            let zero = (exponent.hi > 0.0).then_some(Self::ZERO);
            return Self::join(zero, exponent.contains(0.0).then_some(Self::ONE));
        }
        // Above 1 a power rises with its exponent, and below 1 it falls.
        let corners = |rising: f64, falling: f64| {
            let (small, large) = (self.lo.abs(), self.hi);
            let exponent_for = |x: f64| if x >= 1.0 { rising } else { falling };
            [small, large].map(|x| Self::corner_pow(x, exponent_for(x)))
        };
        let least = corners(exponent.lo, exponent.hi);
        let most = if exponent.is_point() {
            least
        } else {
            corners(exponent.hi, exponent.lo)
        };
        let lo = least[0].0.min(least[1].0).clamp(0.0, f64::MAX);
        Some(Self::of(lo, most[0].1.max(most[1].1)))
    }

    fn corner_pow(x: f64, y: f64) -> (f64, f64) {
        if x == 0.0 || x == 1.0 || y == 0.0 || x.is_infinite() || y.is_infinite() {
            let limit = libm::pow(x, y);
            return (limit, limit);
        }
        // Halves and integers go through arithmetic too, which finds the exact results.
        let base = Self::point(x);
        let exact = match Self::point(y).as_exponent() {
            Some(n) => base.power(n),
            None => Self::new(2.0 * y, 2.0 * y)
                .and_then(Self::as_exponent)
                .and_then(|n| base.sqrt()?.power(n)),
        };
        let exact = exact.unwrap_or(Self::ENTIRE);
        let general = general_power(x, y);
        (general.lo.max(exact.lo), general.hi.min(exact.hi))
    }
}

/// With `x = m 2^k` for an `m` near 1, and `k y = n + f` for a whole `n`, the power `x^y` is
/// `2^n exp(f log 2 + y log m)`. So the size of `x` costs no accuracy.
fn general_power(x: f64, y: f64) -> Interval<Tight> {
    let (m, k) = match libm::frexp(x) {
        (m, k) if m < FRAC_1_SQRT_2 => (2.0 * m, f64::from(k - 1)),
        (m, k) => (m, f64::from(k)),
    };
    let [point_x, point_y, point_m] = [x, y, m].map(Interval::<Tight>::point);
    let log = |x: Interval<Tight>| x.log().unwrap_or(Interval::ENTIRE);
    let n = (k * y).round();
    if n.abs() > 1000.0 || (y * (m - 1.0)).abs() > 500.0 {
        return (point_y * log(point_x)).exp();
    }
    let f = libm::fma(k, y, -n);
    let f = Interval::of(f.next_down(), f.next_up());
    let exponent = f * Interval::of(LN_2, LN_2.next_up()) + point_y * log(point_m);
    exponent.exp() * Interval::point(libm::scalbn(1.0, n as i32))
}
