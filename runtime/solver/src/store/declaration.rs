//! The bounds that a program or a search gave a real variable, as opposed to those that follow from
//! its constraints. The variable's interval rounds them outwards, but a proof must stay within
//! them.

use crate::linear::exact::Side;
use crate::number::Rational;
use crate::number::real::{Constant, Interval};

#[derive(Clone)]
pub(super) struct Declaration {
    /// The tightest lower and upper bounds that are fractions.
    limits: [Option<Constant>; 2],
    /// The numbers that certainly meet all the bounds that are not among the limits.
    certain: Option<Interval>,
}

impl Declaration {
    pub const NONE: Declaration = Declaration {
        limits: [None, None],
        certain: Some(Interval::ENTIRE),
    };

    pub fn limit(&self, side: Side) -> Option<Rational> {
        self.limits[side as usize].as_ref()?.exact()
    }

    pub fn bound(&mut self, side: Side, bound: &Constant) {
        let Some(value) = bound.exact() else {
            self.confine(inside(side, bound));
            let outer = [bound.enclosure().lo, bound.enclosure().hi][side as usize];
            if outer.is_finite() {
                self.bound(side, &Constant::within(Interval::point(outer)));
            }
            return;
        };
        let is_looser = |old: Rational| old.cmp(&value) == side.beyond();
        if self.limit(side).is_none_or(is_looser) {
            self.limits[side as usize] = Some(bound.clone());
        }
    }

    pub fn confine(&mut self, bounds: Option<Interval>) {
        self.certain = self.certain.and_then(|old| old.meet(bounds?));
    }

    /// Adds the bounds of another variable.
    pub fn meet(&mut self, other: &Declaration) {
        self.confine(other.certain);
        for (side, limit) in Side::BOTH.into_iter().zip(&other.limits) {
            limit.iter().for_each(|limit| self.bound(side, limit));
        }
    }

    /// The floats between which every number meets all bounds.
    pub fn inner(&self) -> Option<Interval> {
        let mut limits = Side::BOTH.into_iter().zip(&self.limits);
        limits.try_fold(self.certain?, |inner, (side, limit)| match limit {
            Some(limit) => inner.meet(inside(side, limit)?),
            None => Some(inner),
        })
    }

    /// Whether a number meets all bounds, or `None` if rounding hides that.
    pub fn admits(&self, value: &Constant) -> Option<bool> {
        let is_within = |bounds: Option<Interval>| {
            bounds.is_some_and(|bounds| value.enclosure().is_within(bounds))
        };
        if is_within(self.inner()) {
            return Some(true);
        }
        let exact = value.exact()?;
        let violates =
            |side: Side| self.limit(side).map(|limit| exact.cmp(&limit)) == Some(side.beyond());
        if Side::BOTH.into_iter().any(violates) {
            return Some(false);
        }
        is_within(self.certain).then_some(true)
    }
}

/// The numbers that certainly meet a bound.
fn inside(side: Side, bound: &Constant) -> Option<Interval> {
    match side {
        Side::Lower => Interval::new(bound.enclosure().hi, f64::INFINITY),
        Side::Upper => Interval::new(f64::NEG_INFINITY, bound.enclosure().lo),
    }
}
