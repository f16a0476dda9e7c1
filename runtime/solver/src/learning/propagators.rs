//! The propagators of the learner, for what neither clauses nor sums state well, and their queues.
//! Each gives an explanation with whatever it prunes.

use std::collections::VecDeque;

use super::lit::{IntView, Lit, SignedVar};
use super::trail::Trail;
use super::value_lits::ValueLits;
use crate::model::Outcome;

/// What wakes a propagator.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wakeup {
    /// Any rise of the lower bound.
    Lower(IntView),
    Truth(Lit),
}

impl Wakeup {
    pub fn bounds(view: IntView, on: &mut dyn FnMut(Wakeup)) {
        on(Wakeup::Lower(view));
        on(Wakeup::Lower(-view));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tier {
    Cheap,
    Costly,
    /// Other constraints imply it, so it skips wake-ups while it prunes nothing.
    Redundant,
}

/// A propagator is woken by its own changes too.
pub(crate) trait ExplainingPropagator: BoxClone + Send {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup));

    fn propagate(&mut self, trail: &mut Trail, value_lits: &ValueLits) -> Outcome;

    fn tier(&self) -> Tier {
        Tier::Cheap
    }
}

pub(crate) trait BoxClone {
    fn box_clone(&self) -> Box<dyn ExplainingPropagator>;
}

impl<R: ExplainingPropagator + Clone + 'static> BoxClone for R {
    fn box_clone(&self) -> Box<dyn ExplainingPropagator> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn ExplainingPropagator> {
    fn clone(&self) -> Box<dyn ExplainingPropagator> {
        (**self).box_clone()
    }
}

#[derive(Clone, Copy)]
struct Schedule {
    tier: Tier,
    is_queued: bool,
    /// Rises with each run that finds nothing, and falls with each failure.
    idle_runs: u32,
    /// The wake-ups that it has yet to skip.
    skips: u32,
}

#[derive(Clone, Default)]
pub(super) struct Propagators {
    propagators: Vec<Box<dyn ExplainingPropagator>>,
    schedules: Vec<Schedule>,
    /// For each signed variable, the propagators that follow its lower bound.
    watchers: Vec<Vec<u32>>,
    queues: [VecDeque<u32>; 3],
    max_skips: u32,
}

impl Propagators {
    pub fn new(max_skips: u32) -> Propagators {
        Propagators {
            max_skips,
            ..Propagators::default()
        }
    }

    pub fn add_variable(&mut self) {
        self.watchers.extend([Vec::new(), Vec::new()]);
    }

    pub fn add(&mut self, propagator: Box<dyn ExplainingPropagator>) -> u32 {
        let number = self.propagators.len() as u32;
        self.schedules.push(Schedule {
            tier: propagator.tier(),
            is_queued: false,
            idle_runs: 0,
            skips: 0,
        });
        self.propagators.push(propagator);
        self.wake(number);
        number
    }

    pub fn watch(&mut self, var: SignedVar, propagator: u32) {
        self.watchers[var.index()].push(propagator);
    }

    #[inline]
    pub fn wake(&mut self, propagator: u32) {
        let schedule = &mut self.schedules[propagator as usize];
        if !schedule.is_queued {
            schedule.is_queued = true;
            self.queues[schedule.tier as usize].push_back(propagator);
        }
    }

    #[inline]
    pub fn wake_watchers(&mut self, var: SignedVar) {
        for at in 0..self.watchers[var.index()].len() {
            self.wake(self.watchers[var.index()][at]);
        }
    }

    pub fn clear_queue(&mut self) {
        for propagator in self.queues.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.schedules[propagator as usize].is_queued = false;
        }
    }

    /// Runs the next propagator that was woken, if there is one.
    #[inline]
    pub fn run_next(&mut self, trail: &mut Trail, value_lits: &ValueLits) -> Option<Outcome> {
        let number = self.queues.iter_mut().find_map(VecDeque::pop_front)? as usize;
        let (propagator, schedule) = (&mut self.propagators[number], &mut self.schedules[number]);
        schedule.is_queued = false;
        trail.work += 8;
        if schedule.tier != Tier::Redundant {
            return Some(propagator.propagate(trail, value_lits));
        } else if schedule.skips > 0 && trail.level() > 0 {
            schedule.skips -= 1;
            return Some(Ok(()));
        }
        let entries = trail.entries.len();
        let outcome = propagator.propagate(trail, value_lits);
        schedule.idle_runs = match outcome {
            Err(_) => schedule.idle_runs / 2,
            Ok(()) if trail.entries.len() > entries => schedule.idle_runs.saturating_sub(1),
            Ok(()) => (schedule.idle_runs + 1).min(self.max_skips * 8),
        };
        schedule.skips = schedule.idle_runs / 8;
        Some(outcome)
    }
}
