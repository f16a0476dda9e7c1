//! `x = offset + y`, or `x = offset - y` where mirrored. Domain consistent: this is Apt's
//! EQUALITY 2. As a test it misses that two interleaved domains share no value.

use super::Linear;
use super::reified::Test;
use crate::constraints::prelude::*;
use crate::model::Relation;

#[derive(Clone)]
pub(crate) struct Offset {
    pub x: Var,
    pub y: Var,
    pub mirrored: bool,
    pub offset: i64,
}

/// Makes the domains of `x` and `y` each other's image, where `x = offset ± y`.
#[inline(always)]
pub(super) fn align<S: Space>(
    space: &mut S,
    x: Var,
    y: Var,
    mirrored: bool,
    offset: S::Int,
) -> Result<Status, Failure> {
    space.align(x, y, mirrored, offset)?;
    Ok(Status::Fixpoint.unless(space.is_fixed(x)))
}

impl Offset {
    /// The bounds that `x` gets from `y`.
    #[inline]
    fn image_of_y<S: Space>(&self, space: &S) -> Interval<S::Int> {
        let y = if self.mirrored {
            space.bounds(self.y).negated()
        } else {
            space.bounds(self.y)
        };
        Interval::new(y.min.plus(self.offset), y.max.plus(self.offset))
    }

    /// Where one variable is fixed: the other, and the value that makes the equation hold.
    #[inline]
    fn last_open<S: Space>(&self, space: &S) -> Option<(Var, S::Int)> {
        if let Some(x) = space.value(self.x) {
            let y = x.plus(-self.offset);
            return Some((self.y, if self.mirrored { -y } else { y }));
        }
        let image = self.image_of_y(space);
        image.is_point().then_some((self.x, image.min))
    }
}

watching! { Offset { x: ANY, y: ANY } }

impl Propagator for Offset {
    const RULE: &'static str = "LINEAR EQUALITY";

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    #[inline]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        align(space, self.x, self.y, self.mirrored, self.offset.into())
    }

    fn rule(&self, _: Option<Var>, _: &impl Space) -> &'static str {
        if self.offset == 0 && !self.mirrored {
            "EQUALITY 2"
        } else {
            Self::RULE
        }
    }
}

impl Test for Offset {
    const EVENTS: Events = Events::ANY;

    fn linear(&self) -> Linear {
        Linear::new(
            &[(1, self.x), (if self.mirrored { 1 } else { -1 }, self.y)],
            Relation::Equal,
            self.offset,
        )
    }

    #[inline]
    fn decide<S: Space>(&self, space: &S) -> Option<bool> {
        if let Some((var, value)) = self.last_open(space) {
            return if space.contains(var, &value) {
                space.is_fixed(var).then_some(true)
            } else {
                Some(false)
            };
        }
        let (x, image) = (space.bounds(self.x), self.image_of_y(space));
        (x.max < image.min || x.min > image.max).then_some(false)
    }

    #[inline]
    fn enforce<S: Space>(&self, space: &mut S, truth: bool) -> Result<Status, Failure> {
        if truth {
            return self.propagate(space);
        }
        let Some((var, value)) = self.last_open(space) else {
            return Ok(Status::Fixpoint);
        };
        space.remove(var, value)?;
        Ok(Status::Entailed)
    }
}
