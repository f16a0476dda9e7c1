//! The literals that clauses are made of. Each is a bound on one variable, such as `x >= 5`.

use std::fmt;
use std::ops::{Add, Neg, Not};

const VALUE_BITS: u32 = 40;
const VALUE_MASK: u64 = (1 << VALUE_BITS) - 1;
const HALF_RANGE: i64 = 1 << (VALUE_BITS - 1);

/// The greatest magnitude of a value, and the most variables, that literals can speak of.
pub(crate) const VALUE_LIMIT: i64 = HALF_RANGE - 2;
pub(crate) const VARIABLE_LIMIT: usize = 1 << (63 - VALUE_BITS);

/// A variable or its negative. An upper bound of one is a lower bound of the other, so the
/// learner handles lower bounds alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SignedVar(u32);

impl SignedVar {
    /// The first variable is the constant 0.
    pub const ZERO: SignedVar = SignedVar(0);

    #[inline]
    pub fn of(variable: usize) -> SignedVar {
        SignedVar(2 * variable as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn variable(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    /// A value beyond every domain gives a literal that is false, or true, from the start.
    #[inline]
    pub fn at_least(self, value: i64) -> Lit {
        let biased = value.clamp(1 - HALF_RANGE, HALF_RANGE) + (HALF_RANGE - 1);
        Lit(u64::from(self.0) << VALUE_BITS | biased as u64)
    }

    #[inline]
    pub fn at_most(self, value: i64) -> Lit {
        (-self).at_least(-value)
    }
}

impl Neg for SignedVar {
    type Output = SignedVar;

    #[inline]
    fn neg(self) -> SignedVar {
        SignedVar(self.0 ^ 1)
    }
}

/// `var >= value`, in one word. Of two literals on one signed variable the greater is the stronger,
/// so testing a literal is one comparison with the current bound.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(pub(super) u64);

impl Lit {
    pub const TRUE: Lit = Lit(HALF_RANGE as u64 - 1);
    pub const FALSE: Lit = Lit(1 << VALUE_BITS | HALF_RANGE as u64);

    #[inline]
    pub fn var(self) -> SignedVar {
        SignedVar((self.0 >> VALUE_BITS) as u32)
    }

    #[inline]
    pub fn value(self) -> i64 {
        (self.0 & VALUE_MASK) as i64 - (HALF_RANGE - 1)
    }

    /// This literal where `sign` is true, and otherwise its negation.
    #[inline]
    pub fn signed(self, sign: bool) -> Lit {
        if sign { self } else { !self }
    }
}

impl Not for Lit {
    type Output = Lit;

    /// The bias of the value is such that `-var >= 1 - value` has all of its bits flipped.
    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ (1 << VALUE_BITS | VALUE_MASK))
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let variable = self.var().variable();
        if self.var().is_negated() {
            write!(f, "x{variable}<={}", -self.value())
        } else {
            write!(f, "x{variable}>={}", self.value())
        }
    }
}

/// `var + offset`. Variables of the problem that differ by a sign or a constant share one variable
/// here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct IntView {
    pub var: SignedVar,
    pub offset: i64,
}

impl IntView {
    pub fn constant(value: i64) -> IntView {
        IntView::from(SignedVar::ZERO) + value
    }

    #[inline]
    pub fn at_least(self, value: i64) -> Lit {
        self.var.at_least(value - self.offset)
    }

    #[inline]
    pub fn at_most(self, value: i64) -> Lit {
        self.var.at_most(value - self.offset)
    }

    /// Its value, given that of each variable.
    #[inline]
    pub fn value_in(self, values: &[i64]) -> i64 {
        let value = values[self.var.variable()];
        self.offset + if self.var.is_negated() { -value } else { value }
    }
}

impl Lit {
    pub fn holds_in(self, values: &[i64]) -> bool {
        IntView::from(self.var()).value_in(values) >= self.value()
    }
}

impl From<SignedVar> for IntView {
    #[inline]
    fn from(var: SignedVar) -> IntView {
        IntView { var, offset: 0 }
    }
}

impl Neg for IntView {
    type Output = IntView;

    #[inline]
    fn neg(self) -> IntView {
        IntView {
            var: -self.var,
            offset: -self.offset,
        }
    }
}

impl Add<i64> for IntView {
    type Output = IntView;

    #[inline]
    fn add(self, amount: i64) -> IntView {
        IntView {
            var: self.var,
            offset: self.offset + amount,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_negation_of_a_lower_bound_is_the_upper_bound_below_it() {
        let x = SignedVar::of(7);
        for value in [-VALUE_LIMIT, -1, 0, 1, 12345, VALUE_LIMIT] {
            assert_eq!(!x.at_least(value), x.at_most(value - 1));
            assert_eq!(
                (x.at_least(value).var(), x.at_least(value).value()),
                (x, value)
            );
        }
        assert_eq!(
            (Lit::TRUE, !Lit::TRUE),
            (SignedVar::ZERO.at_least(0), Lit::FALSE)
        );
    }
}
