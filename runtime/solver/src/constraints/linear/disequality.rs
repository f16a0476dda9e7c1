//! `x != y + offset`, by Apt's DISEQUALITY rules. Domain consistent.

use super::Linear;
use crate::constraints::prelude::*;
use crate::model::Relation;

#[derive(Clone)]
pub(crate) struct Disequality {
    pub x: Var,
    pub y: Var,
    pub offset: i64,
}

impl Disequality {
    pub fn linear(&self) -> Linear {
        Linear::new(
            &[(1, self.x), (-1, self.y)],
            Relation::NotEqual,
            self.offset,
        )
    }
}

watching! { Disequality { x: FIXED, y: FIXED } }

impl Propagator for Disequality {
    const RULE: &'static str = "DISEQUALITY";

    fn cost(&self) -> Cost {
        Cost::Immediate
    }

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let (x, y) = (space.bounds(self.x), space.bounds(self.y));
        if x.is_point() || y.is_point() {
            let (var, value) = if x.is_point() {
                (self.x, x.min)
            } else {
                (self.y, y.min)
            };
            self.on_fixed(space, var, &value)?;
            return Ok(Status::Entailed);
        }
        // DISEQUALITY 2
        Ok(Status::Fixpoint
            .unless(x.max < y.min.plus(self.offset) || x.min > y.max.plus(self.offset)))
    }

    /// DISEQUALITY 3
    #[inline]
    fn on_fixed<S: Space>(&self, space: &mut S, var: Var, value: &S::Int) -> Outcome {
        let (other, offset) = if var == self.x {
            (self.y, -self.offset)
        } else {
            (self.x, self.offset)
        };
        space.remove(other, value.plus(offset))
    }

    fn rule(&self, var: Option<Var>, _: &impl Space) -> &'static str {
        if var.is_some() {
            "DISEQUALITY 3"
        } else {
            Self::RULE
        }
    }
}
