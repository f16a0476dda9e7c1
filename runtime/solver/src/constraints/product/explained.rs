//! For the learner: `x * y = z` for factors that are not negative. Two bounds explain each third.

use crate::constraints::prelude::*;
use crate::learning::{ExplainingPropagator, Trail, ValueLits, Wakeup};

#[derive(Clone)]
pub(super) struct Product {
    pub x: IntView,
    pub y: IntView,
    pub z: IntView,
}

impl ExplainingPropagator for Product {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        [self.x, self.y, self.z]
            .into_iter()
            .for_each(|view| Wakeup::bounds(view, on));
    }

    fn propagate(&mut self, trail: &mut Trail, _: &ValueLits) -> Outcome {
        let Product { x, y, z } = *self;
        trail.work += 16;
        trail.imply(
            z.at_least(trail.min(x).times(&trail.min(y))),
            &[trail.lower(x), trail.lower(y)],
        )?;
        for (factor, other) in [(x, y), (y, x)] {
            let (least, most) = (trail.min(other), trail.max(other));
            if most == 0 {
                return trail.imply(z.at_most(0), &[trail.upper(other)]);
            } else if trail.min(factor).times(&most) < trail.min(z) {
                let bound = trail.min(z).ceil_div(&most);
                let upper = if bound == 1 {
                    other.at_least(0)
                } else {
                    trail.upper(other)
                };
                trail.imply(
                    factor.at_least(bound),
                    &[z.at_least((bound - 1) * most + 1), upper],
                )?;
            }
            if trail.max(factor).times(&least) > trail.max(z) {
                let bound = trail.max(z) / least;
                trail.imply(
                    factor.at_most(bound),
                    &[z.at_most((bound + 1) * least - 1), other.at_least(least)],
                )?;
            }
        }
        trail.imply(
            z.at_most(trail.max(x).times(&trail.max(y))),
            &[trail.upper(x), trail.upper(y)],
        )
    }
}
