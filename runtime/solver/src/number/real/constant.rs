//! The numbers that a program writes, each with the floats that enclose it.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::Interval;
use crate::number::Rational;

/// Every decimal with this many digits survives being read as a float.
const FAITHFUL_DIGITS: usize = 15;

/// One real number.
#[derive(Clone, Debug)]
pub struct Constant {
    enclosure: Interval,
    /// The value, where it is a known fraction that no float equals.
    fraction: Option<Rational>,
}

impl Constant {
    pub const PI: Constant = Constant::within(Interval::PI);
    pub const E: Constant = Constant::within(Interval::E);

    /// Some number within `enclosure`.
    pub const fn within(enclosure: Interval) -> Constant {
        Constant {
            enclosure,
            fraction: None,
        }
    }

    pub fn integer(value: &BigInt) -> Constant {
        Constant::fraction(value.clone().into())
    }

    pub fn fraction(value: Rational) -> Constant {
        let nearest = value.to_float().clamp(f64::MIN, f64::MAX);
        let enclosure = match value.cmp(&Rational::of_float(nearest)) {
            Ordering::Equal => return Constant::within(Interval::point(nearest)),
            Ordering::Less => Interval::of(nearest.next_down(), nearest),
            Ordering::Greater => Interval::of(nearest, nearest.next_up()),
        };
        Constant {
            enclosure,
            fraction: Some(value),
        }
    }

    /// The decimal that was read as `float`, which must be finite: 0.1 is one tenth.
    ///
    /// A float that needs more than 15 digits could have come from many decimals, so it stands for
    /// some number between its two neighbours.
    pub fn decimal(float: f64) -> Option<Constant> {
        let point = Interval::new(float, float)?;
        let (decimal, digits) = Rational::of_decimal(float);
        let constant = Constant::fraction(decimal);
        if constant.enclosure == point || digits <= FAITHFUL_DIGITS && float.is_normal() {
            return Some(constant);
        }
        let neighbours = Interval::of(float.next_down(), float.next_up());
        Some(Constant::within(neighbours))
    }

    pub fn enclosure(&self) -> Interval {
        self.enclosure
    }

    /// The value, where it is known to be a certain fraction.
    pub fn exact(&self) -> Option<Rational> {
        let x = self.enclosure;
        let of_point = || x.is_point().then(|| Rational::of_float(x.lo));
        self.fraction.clone().or_else(of_point)
    }
}
