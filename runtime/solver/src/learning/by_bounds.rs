//! Any propagator, run on bounds alone and explained by the bounds of all its variables.

use super::space::ViewSpace;
use super::{ExplainingPropagator, IntView, Lit, Trail, ValueLits, Wakeup};
use crate::model::Outcome;
use crate::propagation::Propagator;

#[derive(Clone)]
pub(super) struct ByBounds<P> {
    /// Its variables are positions in `views`.
    pub propagator: P,
    pub views: Box<[IntView]>,
}

impl<P: Propagator> ExplainingPropagator for ByBounds<P> {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        self.views.iter().for_each(|&view| Wakeup::bounds(view, on));
    }

    fn propagate(&mut self, trail: &mut Trail, _: &ValueLits) -> Outcome {
        trail.work += 20 * self.views.len() as u64;
        let mut space = ViewSpace {
            trail,
            views: &self.views,
            value_lits: None,
        };
        let outcome = self.propagator.propagate(&mut space);
        outcome.map(drop).or_else(|_| space.imply(Lit::FALSE))
    }
}
