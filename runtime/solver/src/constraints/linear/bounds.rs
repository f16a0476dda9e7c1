//! The rules that narrow the terms of a weighted sum of any length.

use super::Linear;
use crate::constraints::prelude::*;
use crate::model::Relation;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Term {
    pub coefficient: i64,
    pub var: Var,
}

impl Term {
    #[inline]
    pub fn bounds<S: Space>(self, space: &S) -> Interval<S::Int> {
        let Interval { min, max } = space.bounds(self.var);
        let (min, max) = (min * self.coefficient.into(), max * self.coefficient.into());
        if self.coefficient > 0 {
            Interval::new(min, max)
        } else {
            Interval::new(max, min)
        }
    }

    #[inline]
    pub fn times(self, sign: i64) -> Term {
        Term {
            coefficient: self.coefficient * sign,
            var: self.var,
        }
    }

    /// Keeps the term at or below `limit`.
    #[inline]
    pub fn at_most<S: Space>(self, space: &mut S, limit: S::Int) -> Outcome {
        let size = self.coefficient.abs();
        let bound = if size == 1 {
            limit
        } else {
            limit.floor_div(&size.into())
        };
        if self.coefficient > 0 {
            space.at_most(self.var, bound)
        } else {
            space.at_least(self.var, -bound)
        }
    }
}

impl Linear {
    /// The bounds of the sum minus the constant, and the greatest width of a term.
    #[inline]
    pub(super) fn excess<S: Space>(&self, space: &S) -> (Interval<S::Int>, S::Int) {
        let (mut min, mut max) = (S::Int::from(-self.constant), S::Int::from(-self.constant));
        let mut widest = S::Int::zero();
        for term in self.terms.iter() {
            let bounds = term.bounds(space);
            widest = widest.max(bounds.max.clone() - bounds.min.clone());
            (min, max) = (min + bounds.min, max + bounds.max);
        }
        (Interval::new(min, max), widest)
    }

    /// LINEAR INEQUALITY, for `sign * (sum - constant) <= limit`.
    #[inline]
    pub(super) fn at_most<S: Space>(
        &self,
        space: &mut S,
        sign: i64,
        limit: i64,
    ) -> Result<Status, Failure> {
        let (excess, widest) = self.excess(space);
        let excess = if sign > 0 { excess } else { excess.negated() };
        if excess.max <= limit.into() {
            return Ok(Status::Entailed);
        }
        let slack = (-excess.min).plus(limit);
        require(!slack.is_negative())?;
        if !slack.is_finite() {
            self.bound_the_unbounded(space, sign, limit)?;
        } else if widest > slack {
            for term in self.terms.iter().map(|term| term.times(sign)) {
                let Interval { min, max } = term.bounds(space);
                let most = min + slack.clone();
                if max > most {
                    term.at_most(space, most)?;
                }
            }
        }
        Ok(Status::Fixpoint)
    }

    /// Where just one term has no lower bound, the others still bound it from above.
    fn bound_the_unbounded<S: Space>(&self, space: &mut S, sign: i64, limit: i64) -> Outcome {
        let mut most = S::Int::from(sign * self.constant + limit);
        let mut unbounded = None;
        for term in self.terms.iter().map(|term| term.times(sign)) {
            let min = term.bounds(space).min;
            if min.is_finite() {
                most = most - min;
            } else if unbounded.replace(term).is_some() {
                return Ok(());
            }
        }
        unbounded.map_or(Ok(()), |term| term.at_most(space, most))
    }

    /// Takes from the last open variable the value that would make the sum equal the constant.
    #[inline]
    pub(super) fn differ<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let (mut open, mut missing) = (None, S::Int::from(self.constant));
        for term in self.terms.iter() {
            match (space.value(term.var), open) {
                (Some(value), _) => missing = missing - value * term.coefficient.into(),
                (None, None) => open = Some(term),
                (None, Some(_)) => return Ok(Status::Fixpoint),
            }
        }
        let Some(term) = open else {
            return require(!missing.is_zero()).map(|()| Status::Entailed);
        };
        let value = missing.floor_div(&term.coefficient.into());
        if value.clone() * term.coefficient.into() == missing {
            space.remove(term.var, value)?;
        }
        Ok(Status::Entailed)
    }

    /// LINEAR EQUALITY
    #[inline]
    pub(super) fn equal<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let (excess, widest) = self.excess(space);
        if !widest.is_finite() {
            self.at_most(space, 1, 0)?;
            self.at_most(space, -1, 0)?;
            return Ok(Status::Unfinished);
        }
        // How far the sum may rise from its least value, and fall from its greatest.
        let (mut rise, mut fall) = (-excess.min, excess.max);
        require(!rise.is_negative() && !fall.is_negative())?;
        if widest <= rise && widest <= fall {
            return Ok(Status::Fixpoint.unless(widest.is_zero()));
        }
        let mut widest = S::Int::zero();
        for &term in self.terms.iter() {
            let Interval { min, max } = space.bounds(term.var);
            let size = S::Int::from(term.coefficient.abs());
            let mut width = (max.clone() - min.clone()) * size.clone();
            if width > rise || width > fall {
                // The same room, as seen from the variable.
                let (up, down) = if term.coefficient > 0 {
                    (&mut rise, &mut fall)
                } else {
                    (&mut fall, &mut rise)
                };
                let steps = |room: &S::Int| {
                    if size == S::Int::one() {
                        room.clone()
                    } else {
                        room.floor_div(&size)
                    }
                };
                space.narrow(
                    term.var,
                    Interval::new(max.clone() - steps(down), min.clone() + steps(up)),
                )?;
                let new = space.bounds(term.var);
                width = (new.max.clone() - new.min.clone()) * size.clone();
                *up = up.clone() - (new.min - min) * size.clone();
                *down = down.clone() - (max - new.max) * size;
            }
            widest = widest.max(width);
        }
        let stable = widest <= rise && widest <= fall;
        Ok(if stable {
            Status::Fixpoint.unless(widest.is_zero())
        } else {
            Status::Unfinished
        })
    }

    /// Whether the comparison holds, where the bounds already settle that.
    pub(super) fn decide<S: Space>(&self, space: &S) -> Option<bool> {
        let (excess, _) = self.excess(space);
        match self.relation {
            Relation::Equal if excess.contains_zero() => excess.is_point().then_some(true),
            Relation::Equal => Some(false),
            _ if excess.max.is_positive() => excess.min.is_positive().then_some(false),
            _ => Some(true),
        }
    }
}
