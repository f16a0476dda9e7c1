//! Reverse operations: each keeps the members of an operand that can yield a given result.

use super::Interval;
use super::interval::raise;
use super::rounding::Rounding;

/// Beyond this many half turns, floats cannot number the branches of a periodic function.
const MAX_HALF_TURNS: f64 = 1e15;

impl<R: Rounding> Interval<R> {
    /// The `x` with `x * factor = product`.
    #[inline]
    pub(crate) fn where_product(self, factor: Self, product: Self) -> Option<Self> {
        if !factor.contains(0.0) {
            return self.meet(product.divide(factor)?);
        }
        if product.contains(0.0) {
            return Some(self);
        }
        let [a, b] = product
            .divide_around_zero(factor)
            .map(|part| self.meet(part?));
        Self::join(a, b)
    }

    /// The `x` with `|x| = size`.
    #[inline]
    pub(crate) fn where_abs(self, size: Self) -> Option<Self> {
        let size = size.meet(Self::NON_NEGATIVE)?;
        Self::join(self.meet(-size), self.meet(size))
    }

    /// The `x` with `min(x, other) = least`.
    pub(crate) fn where_min(self, other: Self, least: Self) -> Option<Self> {
        self.meet(if other.lo > least.hi {
            least
        } else {
            Self::of(least.lo, f64::INFINITY)
        })
    }

    /// The `x` with `x^exponent = power`.
    #[inline]
    pub(crate) fn where_power(self, exponent: i32, power: Self) -> Option<Self> {
        let degree = exponent.unsigned_abs();
        match exponent {
            0 => power.contains(1.0).then_some(self),
            1.. => self.where_natural_power(degree, power),
            _ if power.contains(0.0) => {
                let parts = Self::ONE.divide_around_zero(power);
                let [a, b] = parts.map(|part| self.where_natural_power(degree, part?));
                Self::join(a, b)
            }
            _ => self.where_natural_power(degree, Self::ONE.divide(power)?),
        }
    }

    #[inline]
    fn where_natural_power(self, degree: u32, power: Self) -> Option<Self> {
        if degree == 2 {
            return self.where_abs(power.sqrt()?);
        }
        let down = |y| root_down::<R>(y, degree);
        let up = |y| root_up::<R>(y, degree);
        if degree.is_multiple_of(2) {
            let power = power.meet(Self::NON_NEGATIVE)?;
            return self.where_abs(Self::of(down(power.lo), up(power.hi)));
        }
        self.meet(power.odd_image(down, up))
    }

    /// The `x` with `x^exponent = power`, for any real exponent.
    pub(crate) fn where_base(self, exponent: Self, power: Self) -> Option<Self> {
        if let Some(exponent) = exponent.as_exponent() {
            return self.where_power(exponent, power);
        }
        let negative = exponent.integers().and_then(|integers| {
            Some(-(-self).where_unsigned_base(integers, power.signed_by(integers))?)
        });
        Self::join(negative, self.where_unsigned_base(exponent, power))
    }

    fn where_unsigned_base(self, exponent: Self, power: Self) -> Option<Self> {
        let base = self.meet(Self::NON_NEGATIVE)?;
        let power = power.meet(Self::NON_NEGATIVE)?;
        if !exponent.contains(0.0) {
            return base.meet(power.unsigned_pow(Self::ONE.divide(exponent)?)?);
        }
        if power.contains(1.0) {
            return Some(base);
        }
        let parts = Self::ONE.divide_around_zero(exponent);
        let [a, b] = parts.map(|inverse| base.meet(power.unsigned_pow(inverse?)?));
        Self::join(a, b)
    }

    /// The `y` with `base^y = power`.
    pub(crate) fn where_exponent(self, base: Self, power: Self) -> Option<Self> {
        let by_logs = |base: Self, power: Self| self.where_product(base.log()?, power.log()?);
        let of_negative = by_logs(-base, power.abs()).and_then(Self::integers);
        let of_zero = Self::join(
            self.meet(Self::NON_NEGATIVE)
                .filter(|_| power.contains(0.0)),
            self.meet(Self::ZERO).filter(|_| power.contains(1.0)),
        );
        let of_zero = of_zero.filter(|_| base.contains(0.0));
        Self::join(Self::join(of_negative, of_zero), by_logs(base, power))
    }

    pub(crate) fn where_sin(self, sine: Self) -> Option<Self> {
        let angle = sine.asin()?;
        self.on_branches(-0.5, |k| {
            Self::rotated(k, if k & 1 == 0 { angle } else { -angle })
        })
    }

    pub(crate) fn where_cos(self, cosine: Self) -> Option<Self> {
        let angle = cosine.acos()?;
        self.on_branches(0.0, |k| {
            if k & 1 == 0 {
                Self::rotated(k, angle)
            } else {
                Self::rotated(k + 1, -angle)
            }
        })
    }

    pub(crate) fn where_tan(self, tangent: Self) -> Option<Self> {
        let angle = tangent.atan();
        self.on_branches(-0.5, |k| Self::rotated(k, angle))
    }

    #[inline]
    fn rotated(half_turns: i64, angle: Self) -> Self {
        if half_turns == 0 {
            angle
        } else {
            Self::point(half_turns as f64) * Self::PI + angle
        }
    }

    /// The hull of its intersections with the branches. Branch `k` holds the solutions from
    /// `k + shift` half turns to the next, so each search meets one within a few steps.
    #[inline]
    fn on_branches(self, shift: f64, branch: impl Fn(i64) -> Self) -> Option<Self> {
        let turns = self.half_turns(shift);
        let branches = turns.lo.floor() as i64..=turns.hi.floor() as i64;
        let shared = |k| self.meet(branch(k));
        let mut kept = self;
        if turns.lo.abs() < MAX_HALF_TURNS {
            kept.lo = branches.clone().find_map(shared)?.lo;
        }
        if turns.hi.abs() < MAX_HALF_TURNS {
            kept.hi = branches.rev().find_map(shared)?.hi;
        }
        Self::new(kept.lo, kept.hi)
    }
}

/// Close to the root of a positive number, and equal to it where that is a float.
fn approximate_root(y: f64, degree: u32) -> f64 {
    let guess = libm::pow(y, 1.0 / f64::from(degree));
    let ratio = y / raise(guess, degree, |a, b| a * b);
    if ratio.is_normal() {
        guess + guess * (ratio - 1.0) / f64::from(degree)
    } else {
        guess
    }
}

/// Moves `root` in ever longer steps until `is_bound` holds.
fn certified(mut root: f64, direction: f64, is_bound: impl Fn(f64) -> bool) -> f64 {
    let mut step = (root.next_up() - root) * direction;
    while !is_bound(root) {
        root = (root + step).max(0.0);
        step *= 2.0;
    }
    root
}

fn root_down<R: Rounding>(y: f64, degree: u32) -> f64 {
    if y == 0.0 || degree == 1 {
        return y;
    }
    certified(approximate_root(y, degree), -1.0, |root| {
        raise(root, degree, R::mul_up) <= y
    })
}

fn root_up<R: Rounding>(y: f64, degree: u32) -> f64 {
    if y == 0.0 || degree == 1 || y.is_infinite() {
        return y;
    }
    certified(approximate_root(y, degree), 1.0, |root| {
        raise(root, degree, R::mul_down) >= y
    })
}
