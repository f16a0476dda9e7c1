//! The test `x = value`. Domain consistent when reified.

use super::Linear;
use super::reified::Test;
use crate::constraints::prelude::*;
use crate::model::Relation;

#[derive(Clone)]
pub(crate) struct IsValue {
    pub x: Var,
    pub value: i64,
}

watching! { IsValue { x: ANY } }

impl Test for IsValue {
    const EVENTS: Events = Events::ANY;

    fn linear(&self) -> Linear {
        Linear::new(&[(1, self.x)], Relation::Equal, self.value)
    }

    #[inline]
    fn decide<S: Space>(&self, space: &S) -> Option<bool> {
        if space.contains(self.x, &self.value.into()) {
            space.is_fixed(self.x).then_some(true)
        } else {
            Some(false)
        }
    }

    #[inline]
    fn enforce<S: Space>(&self, space: &mut S, truth: bool) -> Result<Status, Failure> {
        if truth {
            space.fix(self.x, self.value.into())?;
        } else {
            space.remove(self.x, self.value.into())?;
        }
        Ok(Status::Entailed)
    }
}
