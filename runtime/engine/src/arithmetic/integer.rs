//! The functions that take only integers. The table tries a machine-word version first.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Fault, Number, Value};

/// Larger results are refused before they are computed.
const MAX_BITS: u64 = 1 << 28;

pub fn check_bits(bits: u64) -> Result<(), Fault> {
    if bits > MAX_BITS {
        Err(Fault::TooBig)
    } else {
        Ok(())
    }
}

pub fn expect(number: &Number) -> Result<BigInt, Fault> {
    number
        .to_big()
        .ok_or_else(|| Fault::Type("integer", number.clone()))
}

pub fn divisor(value: &BigInt) -> Result<&BigInt, Fault> {
    if value.is_zero() {
        Err(Fault::Evaluation("zero_divisor"))
    } else {
        Ok(value)
    }
}

pub fn small_modulo(left: i64, right: i64) -> Option<i64> {
    let remainder = left.checked_rem(right)?;
    Some(if remainder != 0 && (remainder < 0) != (right < 0) {
        remainder + right
    } else {
        remainder
    })
}

pub fn small_floored_quotient(left: i64, right: i64) -> Option<i64> {
    Some(left.checked_div(right)? - i64::from(left % right != 0 && (left < 0) != (right < 0)))
}

pub fn small_shift_left(value: i64, places: i64) -> Option<i64> {
    let shifted = value.checked_shl(places.try_into().ok()?)?;
    (shifted >> places == value).then_some(shifted)
}

pub fn small_power(base: i64, exponent: i64) -> Option<i64> {
    base.checked_pow(exponent.try_into().ok()?)
}

/// Shifts left, or right for negative `places`.
pub fn shift(value: &BigInt, places: &BigInt) -> Value {
    let distance = places.magnitude().to_u64().unwrap_or(u64::MAX);
    if places.is_negative() || value.is_zero() {
        return Ok((value >> distance.min(value.bits())).into());
    }
    check_bits(distance.saturating_add(value.bits()))?;
    Ok((value << distance).into())
}

/// The number of bits in a power with an exponent that is not negative, to within one.
pub fn bits_of_power(base: &BigInt, exponent: &BigInt) -> u64 {
    let dropped = base.bits().saturating_sub(64);
    let leading = (base.magnitude() >> dropped).to_f64().unwrap_or(0.0);
    let logarithm = leading.max(1.0).log2() + dropped as f64;
    (logarithm * exponent.to_f64().unwrap_or(f64::MAX) + 1.0) as u64
}

/// `None` where the power is a fraction.
pub fn power(base: &BigInt, exponent: &BigInt) -> Result<Option<Number>, Fault> {
    let result = if base.magnitude().is_one() {
        if exponent.is_even() {
            BigInt::one()
        } else {
            base.clone()
        }
    } else if exponent.is_negative() {
        return divisor(base).map(|_| None);
    } else if base.is_zero() {
        BigInt::from(exponent.is_zero())
    } else {
        check_bits(bits_of_power(base, exponent))?;
        base.pow(exponent.to_u32().ok_or(Fault::TooBig)?)
    };
    Ok(Some(result.into()))
}

/// Applies a measure of the bits of a positive integer.
pub fn of_positive(number: &Number, measure: fn(&BigInt) -> u64) -> Value {
    match expect(number)? {
        value if value.is_positive() => Ok(Number::Small(measure(&value) as i64)),
        _ => Err(Fault::Type("not_less_than_one", number.clone())),
    }
}

pub fn popcount(number: &Number) -> Value {
    match expect(number)? {
        value if value.is_negative() => Err(Fault::Type("not_less_than_zero", number.clone())),
        value => Ok(Number::Small(value.magnitude().count_ones() as i64)),
    }
}

/// A uniform choice from 0 up to, but not including, `limit`.
pub fn random(limit: &Number) -> Value {
    let limit = match limit {
        Number::Small(limit @ 1..) => return Ok(Number::Small(fastrand::i64(0..*limit))),
        other => expect(other)?,
    };
    if !limit.is_positive() {
        return Err(Fault::Evaluation("undefined"));
    }
    // With 64 spare bits, the bias of the remainder is too small to observe.
    let digits = (0..limit.bits() / 32 + 3)
        .map(|_| fastrand::u32(..))
        .collect();
    Ok((BigInt::new(Sign::Plus, digits) % limit).into())
}
