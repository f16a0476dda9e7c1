//! One column of a tableau: a variable or the slack of a constraint, with its bounds and its value.

use std::cmp::Ordering;
use std::rc::Rc;

use im::shared_ptr::RcK;

use super::row::Row;
use crate::model::{Relation, Var};
use crate::number::Rational;

/// The name of a column. Variables come first, then slacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(u32);

impl Id {
    const FIRST_SLACK: u32 = 1 << 31;
    /// Stands for the number 1 in a row, and has no column.
    pub const ONE: Id = Id(u32::MAX);

    pub fn of(var: Var) -> Id {
        Id(var.0)
    }

    pub fn slack(number: u32) -> Id {
        Id(Id::FIRST_SLACK + number)
    }

    pub fn var(self) -> Option<Var> {
        (self.0 < Id::FIRST_SLACK).then_some(Var(self.0))
    }
}

/// Which library a variable belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Arithmetic {
    /// Propagators hold its constraints. The tableau holds redundant copies of some.
    #[default]
    Intervals,
    /// Only the tableau holds its constraints, and its value is a fraction.
    Rationals,
    /// Like `Rationals`, but its value is given as a float, so comparisons must allow for rounding.
    Floats,
}

/// A float that was rounded is off by less than this share of its size.
const RELATIVE_ERROR: f64 = 1e-12;
/// A difference of rounded floats counts as zero below this size.
const ABSOLUTE_ERROR: f64 = 1e-10;

impl Arithmetic {
    /// Whether two numbers stand in a relation.
    pub fn holds(self, a: &Rational, relation: Relation, b: &Rational) -> bool {
        if self == Arithmetic::Floats {
            let (x, y) = (a.to_float(), b.to_float());
            let margin = match relation.holds(Ordering::Equal) {
                true => ABSOLUTE_ERROR,
                false => 0.0,
            };
            if (x - y).abs() < margin + RELATIVE_ERROR * x.abs().min(y.abs()) {
                return relation.holds(Ordering::Equal);
            }
        }
        relation.holds(a.cmp(b))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    /// How a value that is beyond a bound on this side compares with it.
    pub fn beyond(self) -> Ordering {
        match self {
            Side::Lower => Ordering::Less,
            Side::Upper => Ordering::Greater,
        }
    }

    pub fn opposite(self) -> Side {
        match self {
            Side::Lower => Side::Upper,
            Side::Upper => Side::Lower,
        }
    }

    /// The relation of a value to a bound on this side that the value meets.
    pub fn relation(self, is_strict: bool) -> Relation {
        match (self, is_strict) {
            (Side::Lower, false) => Relation::GreaterEqual,
            (Side::Lower, true) => Relation::Greater,
            (Side::Upper, false) => Relation::LessEqual,
            (Side::Upper, true) => Relation::Less,
        }
    }

    /// The side towards which a multiple moves, if its factor has this sign.
    pub fn times(self, sign: Ordering) -> Side {
        if sign.is_lt() { self.opposite() } else { self }
    }
}

/// `standard + infinitesimal * δ`, for a positive δ that is as small as need be.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Value {
    pub standard: Rational,
    pub infinitesimal: Rational,
}

impl Value {
    pub fn new(standard: Rational, infinitesimal: Rational) -> Value {
        Value {
            standard,
            infinitesimal,
        }
    }

    pub fn plus(&self, other: &Value) -> Value {
        Value {
            standard: &self.standard + &other.standard,
            infinitesimal: &self.infinitesimal + &other.infinitesimal,
        }
    }

    pub fn minus(&self, other: &Value) -> Value {
        Value {
            standard: &self.standard - &other.standard,
            infinitesimal: &self.infinitesimal - &other.infinitesimal,
        }
    }

    pub fn times(&self, factor: &Rational) -> Value {
        Value::new(&self.standard * factor, &self.infinitesimal * factor)
    }

    pub fn is_zero(&self) -> bool {
        self.standard.is_zero() && self.infinitesimal.is_zero()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Bound {
    /// The bound, moved inwards by δ.
    pub inner: Value,
    pub is_strict: bool,
}

impl Bound {
    pub fn new(side: Side, standard: Rational, is_strict: bool) -> Bound {
        let inner = Value::new(standard, Rational::from(-(side.beyond() as i64)));
        Bound { inner, is_strict }
    }

    pub fn limit(&self) -> &Rational {
        &self.inner.standard
    }
}

#[derive(Clone, Default)]
pub(super) struct Column {
    /// The row of a basic column.
    pub row: Option<Rc<Row>>,
    pub bounds: [Option<Bound>; 2],
    /// The values that disequations rule out.
    pub excluded: im::GenericVector<Rational, RcK>,
    /// The value at the present point. It is not kept up to date for a basic column without bounds.
    pub value: Value,
    /// The basic columns whose rows use this column. There may be repeats and stale entries.
    pub users: im::GenericVector<Id, RcK>,
    pub arithmetic: Arithmetic,
    /// Whether the variable was merged into another, so that the column now acts as a slack.
    pub is_merged: bool,
}

impl Column {
    pub fn bound(&self, side: Side) -> Option<&Bound> {
        self.bounds[side as usize].as_ref()
    }

    pub fn each_bound(&self) -> impl Iterator<Item = (Side, &Bound)> {
        Side::BOTH
            .into_iter()
            .filter_map(|side| Some((side, self.bound(side)?)))
    }

    pub fn is_bounded(&self) -> bool {
        self.bounds.iter().any(Option::is_some)
    }

    /// The bound that a value is not strictly inside.
    pub fn violated_bound(&self, value: &Value) -> Option<(Side, &Bound)> {
        self.each_bound()
            .find(|(side, bound)| value.cmp(&bound.inner) == side.beyond())
    }

    pub fn can_move(&self, towards: Side) -> bool {
        self.bound(towards)
            .is_none_or(|bound| bound.inner != self.value)
    }

    /// Whether a value meets the bounds and the disequations.
    pub fn admits(&self, value: &Rational) -> bool {
        let is_met = |(side, bound): (Side, &Bound)| {
            self.arithmetic
                .holds(value, side.relation(bound.is_strict), bound.limit())
        };
        let differs = |other| self.arithmetic.holds(value, Relation::NotEqual, other);
        self.each_bound().all(is_met) && self.excluded.iter().all(differs)
    }
}
