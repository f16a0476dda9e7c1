//! `x + y = z + offset`. Bounds consistent, and domain consistent once a variable is fixed.

use super::Linear;
use super::offset::align;
use crate::constraints::prelude::*;
use crate::model::Relation;

#[derive(Clone)]
pub(crate) struct Sum {
    pub x: Var,
    pub y: Var,
    pub z: Var,
    pub offset: i64,
}

impl Sum {
    pub fn linear(&self) -> Linear {
        Linear::new(
            &[(1, self.x), (1, self.y), (-1, self.z)],
            Relation::Equal,
            self.offset,
        )
    }
}

watching! { Sum { x: ANY, y: ANY, z: ANY } }

impl Propagator for Sum {
    const RULE: &'static str = "LINEAR EQUALITY";

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    #[inline]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let x = space.bounds(self.x);
        let y = space.bounds(self.y);
        let z = space.bounds(self.z);
        if x.is_point() || y.is_point() {
            let (value, other) = if x.is_point() {
                (x.min, self.y)
            } else {
                (y.min, self.x)
            };
            return align(space, self.z, other, false, value.plus(-self.offset));
        } else if z.is_point() {
            return align(space, self.x, self.y, true, z.min.plus(self.offset));
        }
        let total = Interval::new(z.min.plus(self.offset), z.max.plus(self.offset));
        let minus = |other: &Interval<S::Int>| {
            Interval::new(
                total.min.clone() - other.max.clone(),
                total.max.clone() - other.min.clone(),
            )
        };
        // One round is enough, unless a bound falls into a hole or a variable becomes fixed.
        let mut is_stable = true;
        let mut narrow = |var, old: &Interval<S::Int>, new: Interval<S::Int>| {
            if new.min > old.min || new.max < old.max {
                let new = Interval::new(new.min.max(old.min.clone()), new.max.min(old.max.clone()));
                space.narrow(var, new.clone())?;
                is_stable &= !new.is_point() && space.bounds(var) == new;
            }
            Ok(())
        };
        narrow(self.x, &x, minus(&y))?;
        narrow(self.y, &y, minus(&x))?;
        let sum = Interval::new(
            (x.min + y.min).plus(-self.offset),
            (x.max + y.max).plus(-self.offset),
        );
        narrow(self.z, &z, sum)?;
        Ok(if is_stable {
            Status::Fixpoint
        } else {
            Status::Unfinished
        })
    }
}
