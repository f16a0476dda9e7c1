//! The functions on fractions. They arise only from `rdiv`, from literals and by conversion.

use num_traits::{Signed, ToPrimitive};
use tauten_solver::Rational;

use super::{Fault, Number, Value, integer, mixed};

pub fn expect(number: &Number) -> Result<Rational, Fault> {
    number
        .to_rational()
        .ok_or_else(|| Fault::Type("rational", number.clone()))
}

/// Applies one of the four operations, whose result has parts no longer than both operands'.
pub fn combine(
    left: &Number,
    right: &Number,
    operation: impl Fn(&Rational, &Rational) -> Rational,
) -> Value {
    let (left, right) = (expect(left)?, expect(right)?);
    integer::check_bits(left.bits() + right.bits())?;
    Ok(operation(&left, &right).into())
}

pub fn divide(left: &Number, right: &Number) -> Value {
    if expect(left).and(expect(right))?.is_zero() {
        return Err(Fault::Evaluation("zero_divisor"));
    }
    combine(left, right, |a, b| a / b)
}

/// A power that is no fraction is a float.
pub fn power(base: &Rational, exponent: &Rational) -> Value {
    let (times, degree) = exponent.parts();
    if base.is_zero() && times.is_negative() {
        return Err(Fault::Evaluation("zero_divisor"));
    }
    let short_degree = degree
        .to_u32()
        .filter(|&degree| u64::from(degree) <= base.bits().max(64));
    if let Some(root) = short_degree.and_then(|degree| base.root(degree)) {
        let (top, bottom) = root.parts();
        let (top, bottom) = if times.is_negative() {
            (bottom, top)
        } else {
            (top, bottom)
        };
        let bits = [&top, &bottom].map(|part| integer::bits_of_power(part, &times.abs()));
        integer::check_bits(bits[0].saturating_add(bits[1]))?;
        let raise = |part| integer::power(part, &times.abs())?.ok_or(Fault::TooBig);
        return divide(&raise(&top)?, &raise(&bottom)?);
    }
    let is_odd_root_of_negative = base.sign().is_lt() && degree.bit(0);
    let (base, exponent) = (Number::from(base.clone()), Number::from(exponent.clone()));
    mixed::on_floats(&base, &exponent, |x, y| match is_odd_root_of_negative {
        true if times.bit(0) => -(-x).powf(y),
        true => (-x).powf(y),
        false => x.powf(y),
    })
}

/// Converts a float, and leaves any other number as it is.
pub fn of_float(number: &Number, convert: fn(f64) -> Rational) -> Value {
    match *number {
        Number::Float(value) if value.is_nan() => Err(Fault::Evaluation("undefined")),
        Number::Float(value) if value.is_infinite() => Err(Fault::Evaluation("rational_overflow")),
        Number::Float(value) => Ok(convert(value).into()),
        _ => Ok(number.clone()),
    }
}
