//! A literal that is true exactly when a short comparison holds.
//!
//! Once the literal is known, the comparison or its negation propagates. Until then the comparison
//! is only tested.

use super::Linear;
use crate::constraints::prelude::*;

/// A constraint that can be tested and negated.
pub(crate) trait Test: Watching + Clone + Send + 'static {
    /// The events on its variables that matter to `decide` or to `enforce`.
    const EVENTS: Events;

    /// Whether the constraint holds, where the domains already settle that.
    fn decide<S: Space>(&self, space: &S) -> Option<bool>;

    /// Propagates the constraint, or its negation.
    fn enforce<S: Space>(&self, space: &mut S, truth: bool) -> Result<Status, Failure>;

    fn linear(&self) -> Linear;
}

#[derive(Clone)]
pub(crate) struct Reified<T> {
    pub test: T,
    pub truth: Literal,
}

impl<T: Test> Reified<T> {
    pub fn new(test: T, truth: Literal) -> Reified<T> {
        Reified { test, truth }
    }

    pub fn linear(&self) -> Linear {
        Linear {
            truth: Some(self.truth),
            ..self.test.linear()
        }
    }
}

/// Sets `truth`, if the test has an outcome yet.
#[inline]
pub(super) fn report(
    space: &mut impl Space,
    truth: Literal,
    outcome: Option<bool>,
) -> Result<Status, Failure> {
    match outcome {
        Some(holds) => space.set_truth(truth, holds).map(|()| Status::Entailed),
        None => Ok(Status::Fixpoint),
    }
}

impl<T: Test> Watching for Reified<T> {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        self.test.subscribe(&mut |var, _| on(var, T::EVENTS));
        on(self.truth.var, Events::FIXED);
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        self.test.rename(renamed);
        self.truth.rename_each(renamed);
    }
}

impl<T: Test> Propagator for Reified<T> {
    const RULE: &'static str = "REIFICATION";

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    #[inline]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        match space.truth(self.truth) {
            Some(truth) => self.test.enforce(space, truth),
            None => report(space, self.truth, self.test.decide(space)),
        }
    }
}
