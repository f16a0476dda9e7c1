//! Keeps a growing chain of offsets from taking quadratic time.
//!
//! A recursion such as `N #> 0, N #= M + 1` adds a link and moves a bound at each step, and that
//! bound propagates back along all the earlier links. Once a store has followed many links in this
//! way, it postpones each bound after a few. A value still propagates the whole way, so no answer
//! changes, and [`Solver::catch_up`] propagates the rest for whoever needs the domains exact.

use super::list::List;
use super::{Solver, Store};
use crate::constraints::AnyPropagator;
use crate::model::{Events, Outcome, Var};
use crate::propagation::agenda::PropagatorId;

/// A bound always propagates along so many links.
const MIN_LINKS: u32 = 12;

/// The links beyond those that a store follows, in all, before it postpones any.
const LINKS_BEFORE_POSTPONING: u32 = 100_000;

#[derive(Clone, Default)]
pub(super) struct Chains {
    followed: u32,
    /// The variables whose propagators have not been woken for a change.
    postponed: List<Var>,
}

impl Store {
    /// Whether some domains could be narrower than they are.
    #[inline]
    pub fn has_postponed(&self) -> bool {
        !self.chains.postponed.is_empty()
    }
}

impl Solver {
    /// Counts the offsets in a row that each woke just the next, and may drop the changes that the
    /// last of them has made.
    #[inline]
    pub(super) fn follow_chain(&mut self, last: PropagatorId, links: &mut u32) {
        if self.agenda.is_empty() && self.newly_fixed.is_empty() {
            *links += 1;
        } else {
            *links = 0;
        }
        if *links > MIN_LINKS {
            self.follow_long_chain(last, links);
        }
    }

    #[cold]
    fn follow_long_chain(&mut self, last: PropagatorId, links: &mut u32) {
        let posted = self.store.propagators.get(&last);
        if !posted.is_some_and(|posted| matches!(posted.propagator, AnyPropagator::Offset(_))) {
            *links = 0;
        } else if self.store.chains.followed < LINKS_BEFORE_POSTPONING {
            self.store.chains.followed += 1;
        } else if !self.is_catching_up {
            self.store.lost_events = true;
            for (var, _) in self.changed.drain(..) {
                self.store.chains.postponed.push(var);
            }
        }
    }

    /// Propagates what was postponed. The latest goes first, since it overtakes the others.
    pub fn catch_up(&mut self) -> Outcome {
        let postponed = std::mem::take(&mut self.store.chains.postponed);
        self.is_catching_up = true;
        let outcome = postponed.iter().try_for_each(|&var| {
            self.changed.push((var, Events::BOUNDS | Events::ANY));
            self.propagate()
        });
        self.is_catching_up = false;
        outcome
    }
}
