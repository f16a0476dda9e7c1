//! The functions of one argument: for each, its image, its reverse and its derivative.

use super::Interval;
use super::rounding::Rounding;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Abs,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    /// `x log x`, and 0 at 0. It is one function because the interval product is unbounded near 0.
    Entropy,
    /// The identity on 0 and 1, undefined elsewhere. Operands of connectives go through it.
    Truth,
}

impl Function {
    #[inline]
    pub(crate) fn image<R: Rounding>(self, x: Interval<R>) -> Option<Interval<R>> {
        match self {
            Function::Abs => Some(x.abs()),
            Function::Sqrt => x.sqrt(),
            Function::Exp => Some(x.exp()),
            Function::Log => x.log(),
            Function::Sin => Some(x.sin()),
            Function::Cos => Some(x.cos()),
            Function::Tan => Some(x.tan()),
            Function::Asin => x.asin(),
            Function::Acos => x.acos(),
            Function::Atan => Some(x.atan()),
            Function::Entropy => entropy(x),
            Function::Truth => x.meet(Interval::UNIT)?.integers(),
        }
    }

    /// The hull of the members of `x` whose values can lie in `y`.
    #[inline]
    pub(crate) fn preimage<R: Rounding>(
        self,
        x: Interval<R>,
        y: Interval<R>,
    ) -> Option<Interval<R>> {
        match self {
            Function::Abs => x.where_abs(y),
            Function::Sqrt => x.meet(y.meet(Interval::NON_NEGATIVE)?.natural_power(2)),
            Function::Exp => x.meet(y.log()?),
            Function::Log => x.meet(y.exp()),
            Function::Sin => x.where_sin(y),
            Function::Cos => x.where_cos(y),
            Function::Tan => x.where_tan(y),
            Function::Asin => x.meet(y.sin()),
            Function::Acos => x.meet(y.cos()),
            Function::Atan => x.meet(inverse_of_atan(y)?),
            Function::Entropy => where_entropy(x, y),
            Function::Truth => x.meet(y),
        }
    }

    /// Whether the function is defined and continuous throughout `x`.
    #[inline]
    pub(crate) fn is_defined_on<R: Rounding>(self, x: Interval<R>) -> bool {
        match self {
            Function::Abs | Function::Exp | Function::Sin | Function::Cos | Function::Atan => true,
            Function::Sqrt | Function::Entropy => x.lo >= 0.0,
            Function::Log => x.lo > 0.0,
            Function::Tan => x.is_point() || x.half_turns(0.5).integers().is_none(),
            Function::Asin | Function::Acos => x.is_within(Interval::SIGNED_UNIT),
            Function::Truth => x == Interval::ZERO || x == Interval::ONE,
        }
    }

    /// Encloses the slope of every chord over `x`, on which the function is defined with image `y`.
    pub(crate) fn derivative<R: Rounding>(self, x: Interval<R>, y: Interval<R>) -> Interval<R> {
        let one = Interval::ONE;
        let inverse = |of: Option<Interval<R>>| {
            of.and_then(|divisor| one.divide(divisor))
                .unwrap_or(Interval::ENTIRE)
        };
        match self {
            Function::Abs if x.lo >= 0.0 => one,
            Function::Abs if x.hi <= 0.0 => -one,
            Function::Abs => Interval::SIGNED_UNIT,
            Function::Sqrt => inverse(Some(y + y)),
            Function::Exp => y,
            Function::Log => inverse(Some(x)),
            Function::Sin => x.cos(),
            Function::Cos => -x.sin(),
            Function::Tan => one + y.natural_power(2),
            Function::Asin => inverse((one - x.natural_power(2)).sqrt()),
            Function::Acos => -inverse((one - x.natural_power(2)).sqrt()),
            Function::Atan => inverse(Some(one + x.natural_power(2))),
            Function::Entropy => x.log().unwrap_or(Interval::ENTIRE) + one,
            Function::Truth => Interval::ZERO,
        }
    }

    /// Encloses the second derivative in the same way. At a kink it is unbounded.
    pub(crate) fn second_derivative<R: Rounding>(
        self,
        x: Interval<R>,
        y: Interval<R>,
    ) -> Interval<R> {
        let (one, two) = (Interval::ONE, Interval::point(2.0));
        let inverse = |of: Interval<R>| one.divide(of).unwrap_or(Interval::ENTIRE);
        match self {
            Function::Abs if x.contains(0.0) => Interval::NON_NEGATIVE,
            Function::Abs | Function::Truth => Interval::ZERO,
            Function::Sqrt => -inverse(two * two * y.natural_power(3)),
            Function::Exp => y,
            Function::Log => -inverse(x.natural_power(2)),
            Function::Sin | Function::Cos => -y,
            Function::Tan => two * y * (one + y.natural_power(2)),
            Function::Asin | Function::Acos => x * self.derivative(x, y).natural_power(3),
            Function::Atan => -two * x * self.derivative(x, y).natural_power(2),
            Function::Entropy => inverse(x),
        }
    }
}

/// `x log x` falls from 0 to `-1/e` at `1/e`, and then rises.
fn entropy<R: Rounding>(x: Interval<R>) -> Option<Interval<R>> {
    let x = x.meet(Interval::NON_NEGATIVE)?;
    let at = |end: f64| {
        let end = Interval::<R>::of(end.min(f64::MAX), end);
        end.log().map_or(Interval::ZERO, |log| end * log)
    };
    let minimiser = Interval::ONE.over_positive(Interval::E);
    Interval::join(
        Some(at(x.lo).hull(at(x.hi))),
        x.meet(minimiser).map(|_| -minimiser),
    )
}

fn where_entropy<R: Rounding>(x: Interval<R>, y: Interval<R>) -> Option<Interval<R>> {
    // `x log x` is at least `x - 1`.
    let x = x.meet(Interval::new(0.0, (y + Interval::ONE).hi)?)?;
    x.log().map_or(Some(x), |log| x.where_product(log, y))
}

/// The tangent on its principal branch. The float nearest to π/2 is the last one on that branch.
fn inverse_of_atan<R: Rounding>(angle: Interval<R>) -> Option<Interval<R>> {
    let last = std::f64::consts::FRAC_PI_2;
    let lower_bound = |x: f64| match x < -last {
        true => f64::NEG_INFINITY,
        false => Interval::<R>::point(x).tan().lo,
    };
    (angle.mignitude() <= last)
        .then(|| Interval::of(lower_bound(angle.lo), -lower_bound(-angle.hi)))
}

#[cfg(test)]
impl Function {
    pub(crate) fn named(name: &str) -> Option<Function> {
        use Function::*;
        let all = [Abs, Sqrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan];
        all.into_iter()
            .find(|function| format!("{function:?}").to_lowercase() == name)
    }
}
