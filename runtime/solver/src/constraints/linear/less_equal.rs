//! `x <= y + offset`. Domain consistent, reified too.

use super::Linear;
use super::reified::Test;
use crate::constraints::prelude::*;
use crate::model::Relation;

#[derive(Clone)]
pub(crate) struct LessEqual {
    pub x: Var,
    pub y: Var,
    pub offset: i64,
}

watching! { LessEqual { x: MIN, y: MAX } }

impl Propagator for LessEqual {
    const RULE: &'static str = "LINEAR INEQUALITY";

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    #[inline]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        space.at_most(self.x, space.max(self.y).plus(self.offset))?;
        space.at_least(self.y, space.min(self.x).plus(-self.offset))?;
        Ok(Status::Fixpoint.unless(space.max(self.x) <= space.min(self.y).plus(self.offset)))
    }
}

impl Test for LessEqual {
    const EVENTS: Events = Events::BOUNDS;

    fn linear(&self) -> Linear {
        Linear::new(
            &[(1, self.x), (-1, self.y)],
            Relation::LessEqual,
            self.offset,
        )
    }

    #[inline]
    fn decide<S: Space>(&self, space: &S) -> Option<bool> {
        let (x, y) = (space.bounds(self.x), space.bounds(self.y));
        if x.max <= y.min.plus(self.offset) {
            Some(true)
        } else {
            (x.min > y.max.plus(self.offset)).then_some(false)
        }
    }

    #[inline]
    fn enforce<S: Space>(&self, space: &mut S, truth: bool) -> Result<Status, Failure> {
        if truth {
            self.clone()
        } else {
            LessEqual {
                x: self.y,
                y: self.x,
                offset: -self.offset - 1,
            }
        }
        .propagate(space)
    }
}
