//! Variables, the events on them, and the trait through which propagators read and narrow domains.

use std::ops::{BitOr, BitOrAssign, Index};

use serde::{Deserialize, Serialize};

use super::RealSpace;
use crate::number::interval::Interval;
use crate::number::{Domain, Int, Number};

/// An integer or real variable. Variables are numbered from 0 in order of creation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Var(pub u32);

impl Var {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<Var> for u32 {
    #[inline]
    fn from(var: Var) -> u32 {
        var.0
    }
}

/// A slice with an item for each variable, such as its value.
impl<T> Index<Var> for [T] {
    type Output = T;

    #[inline]
    fn index(&self, var: Var) -> &T {
        &self[var.index()]
    }
}

/// The constraints have no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure;

/// The result of narrowing. Failure leaves through `?`.
pub type Outcome = Result<(), Failure>;

/// Fails unless `condition` holds.
#[inline]
pub(crate) fn require(condition: bool) -> Outcome {
    if condition { Ok(()) } else { Err(Failure) }
}

/// A set of the ways in which a domain can shrink.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Events(u8);

impl Events {
    pub const NONE: Events = Events(0);
    /// The lower bound rose.
    pub const MIN: Events = Events(1);
    /// The upper bound fell.
    pub const MAX: Events = Events(2);
    pub const BOUNDS: Events = Events(3);
    /// One value is left.
    pub const FIXED: Events = Events(4);
    /// Some value went.
    pub const ANY: Events = Events(8);
    pub const ALL: Events = Events(15);

    /// The events of one change to a domain.
    #[inline]
    pub const fn of_change(min_rose: bool, max_fell: bool, fixed: bool) -> Events {
        Events(Events::ANY.0 | min_rose as u8 | (max_fell as u8) << 1 | (fixed as u8) << 2)
    }

    #[inline]
    pub fn meets(self, other: Events) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Events {
    type Output = Events;

    #[inline]
    fn bitor(self, other: Events) -> Events {
        Events(self.0 | other.0)
    }
}

impl BitOrAssign for Events {
    #[inline]
    fn bitor_assign(&mut self, other: Events) {
        self.0 |= other.0;
    }
}

/// A Boolean variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Literal {
    pub var: Var,
    pub positive: bool,
}

impl Literal {
    pub fn of(var: Var) -> Literal {
        Literal {
            var,
            positive: true,
        }
    }

    /// This literal where `sign` is true, and otherwise its negation.
    #[inline]
    pub fn signed(self, sign: bool) -> Literal {
        Literal {
            var: self.var,
            positive: self.positive == sign,
        }
    }

    pub(crate) fn holds_in(self, values: &[impl Number]) -> bool {
        values[self.var].is_zero() != self.positive
    }

    /// The event of this literal turning false.
    pub(crate) fn falsified(self) -> Events {
        if self.positive {
            Events::MAX
        } else {
            Events::MIN
        }
    }
}

/// The domains of a set of variables. The persistent store and the dense space both implement this,
/// and must narrow to exactly the same sets.
pub(crate) trait Space {
    type Int: Number;

    fn bounds(&self, var: Var) -> Interval<Self::Int>;
    fn contains(&self, var: Var, value: &Self::Int) -> bool;
    fn size(&self, var: Var) -> Self::Int;
    fn domain(&self, var: Var) -> Domain;

    /// Keeps the values within `bounds`.
    fn narrow(&mut self, var: Var, bounds: Interval<Self::Int>) -> Outcome;
    fn remove(&mut self, var: Var, value: Self::Int) -> Outcome;
    fn intersect(&mut self, var: Var, allowed: &Domain) -> Outcome;

    /// Keeps the values of two distinct variables that satisfy `x = offset + y`, or
    /// `x = offset - y` where `mirrored`.
    fn align(&mut self, x: Var, y: Var, mirrored: bool, offset: Self::Int) -> Outcome {
        let offset = offset.to_int();
        self.intersect(x, &self.domain(y).image(mirrored, &offset))?;
        let back = if mirrored { offset } else { -offset };
        self.intersect(y, &self.domain(x).image(mirrored, &back))
    }

    /// The values from `start` on, as the bits of a word.
    #[inline]
    fn window(&self, var: Var, start: i64) -> u64 {
        self.domain(var).window(start)
    }

    /// Takes away the values `start + i` for each set bit `i`.
    #[inline]
    fn remove_bits(&mut self, var: Var, start: i64, bits: u64) -> Outcome {
        match Domain::from_bits(start, bits).and_then(|lost| lost.complement()) {
            Some(allowed) => self.intersect(var, &allowed),
            None => Ok(()),
        }
    }

    /// The least value and the window from there, where that holds the whole domain.
    #[inline]
    fn word(&self, var: Var) -> Option<(i64, u64)> {
        let Interval { min, max } = self.bounds(var);
        let start = min
            .to_int()
            .to_machine()
            .filter(|&start| max < (start + 64).into())?;
        Some((start, self.window(var, start)))
    }

    /// The values that a finite domain has now, in ascending order.
    #[inline]
    fn values(&self, var: Var) -> impl Iterator<Item = Self::Int> + use<Self> {
        self.domain(var)
            .into_values()
            .map(|value| Self::Int::from_int(&value))
    }

    /// Whether the domain has more than `count` runs of consecutive values.
    fn has_more_runs(&self, var: Var, count: usize) -> bool {
        self.domain(var).ranges().nth(count).is_some()
    }

    /// A quick test that is false only if `contains` is.
    #[inline]
    fn may_contain(&self, var: Var, value: &Self::Int) -> bool {
        self.contains(var, value)
    }

    /// Calls `prune` on each item in order, except perhaps where `may_prune` is false at the start.
    #[inline]
    fn prune_each<T>(
        &mut self,
        items: &[T],
        _may_prune: impl Fn(&Self, &T) -> bool,
        mut prune: impl FnMut(&mut Self, &T) -> Outcome,
    ) -> Outcome {
        items.iter().try_for_each(|item| prune(self, item))
    }

    /// Whether the search gives its answers in the same order however much is pruned.
    #[inline]
    fn is_order_free(&self) -> bool {
        false
    }

    /// This space, if it can hold real variables. Only the persistent store can.
    #[inline]
    fn reals(&mut self) -> Option<&mut dyn RealSpace> {
        None
    }

    #[inline]
    fn min(&self, var: Var) -> Self::Int {
        self.bounds(var).min
    }

    #[inline]
    fn max(&self, var: Var) -> Self::Int {
        self.bounds(var).max
    }

    /// The value of a fixed variable.
    #[inline]
    fn value(&self, var: Var) -> Option<Self::Int> {
        let bounds = self.bounds(var);
        bounds.is_point().then_some(bounds.min)
    }

    #[inline]
    fn is_fixed(&self, var: Var) -> bool {
        self.bounds(var).is_point()
    }

    #[inline]
    fn at_least(&mut self, var: Var, min: Self::Int) -> Outcome {
        self.narrow(var, Interval::new(min, Self::Int::infinity()))
    }

    #[inline]
    fn at_most(&mut self, var: Var, max: Self::Int) -> Outcome {
        self.narrow(var, Interval::new(-Self::Int::infinity(), max))
    }

    #[inline]
    fn fix(&mut self, var: Var, value: Self::Int) -> Outcome {
        self.narrow(var, Interval::new(value.clone(), value))
    }

    /// The truth of a literal, where it is known.
    #[inline]
    fn truth(&self, literal: Literal) -> Option<bool> {
        self.value(literal.var)
            .map(|value| value.is_zero() != literal.positive)
    }

    #[inline]
    fn set_truth(&mut self, literal: Literal, truth: bool) -> Outcome {
        self.fix(literal.var, i64::from(literal.positive == truth).into())
    }
}

/// Domains alone, with no propagators.
impl<D: AsRef<[Domain]> + AsMut<[Domain]>> Space for D {
    type Int = Int;

    fn bounds(&self, var: Var) -> Interval<Int> {
        Interval::new(self.as_ref()[var].min(), self.as_ref()[var].max())
    }

    fn contains(&self, var: Var, value: &Int) -> bool {
        self.as_ref()[var].contains(value)
    }

    fn size(&self, var: Var) -> Int {
        self.as_ref()[var].size()
    }

    fn domain(&self, var: Var) -> Domain {
        self.as_ref()[var].clone()
    }

    fn narrow(&mut self, var: Var, bounds: Interval<Int>) -> Outcome {
        self.as_mut()[var.index()] = self.as_ref()[var]
            .between(bounds.min, bounds.max)
            .ok_or(Failure)?;
        Ok(())
    }

    fn remove(&mut self, var: Var, value: Int) -> Outcome {
        self.as_mut()[var.index()] = self.as_ref()[var].without(&value).ok_or(Failure)?;
        Ok(())
    }

    fn intersect(&mut self, var: Var, allowed: &Domain) -> Outcome {
        self.as_mut()[var.index()] = self.as_ref()[var].intersection(allowed).ok_or(Failure)?;
        Ok(())
    }
}
