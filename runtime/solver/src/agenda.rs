//! The queue of woken propagators, and the loop that runs them to a common fixpoint.

use crate::propagators::Status;
use crate::space::{Events, Failure, Outcome};

/// A propagator's number within a store or a dense space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PropagatorId(pub u32);

impl PropagatorId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Which queue a woken propagator waits in.
///
/// The cheap queue empties first and the costly one last. Between them lie the nodes of decomposed
/// expressions, one queue for each height. Those are swept from the leaves up to the roots and down
/// again, which is Zoeteweij's hierarchical schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Priority(u8);

const QUEUES: usize = 32;

impl Priority {
    pub const CHEAP: Priority = Priority(0);
    pub const COSTLY: Priority = Priority(QUEUES as u8 - 1);

    /// The priority of an expression node that stands `height` levels above the variables.
    pub fn of_height(height: u8) -> Priority {
        Priority(height.clamp(1, Priority::COSTLY.0 - 1))
    }
}

/// A propagator that waits on a variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Suspension {
    pub propagator: PropagatorId,
    pub events: Events,
    pub priority: Priority,
}

/// The links that do not lead to another propagator.
const IDLE: u32 = u32::MAX;
const LAST: u32 = u32::MAX - 1;

/// First-in, first-out queues, linked through one array so that scheduling never allocates.
#[derive(Clone, Default)]
pub(crate) struct Agenda {
    /// A propagator can be scheduled only while its link is `IDLE`.
    links: Vec<u32>,
    heads: [u32; QUEUES],
    tails: [u32; QUEUES],
    /// Bit `i` says that queue `i` is not empty.
    occupied: u32,
    /// The height that the sweep has reached, and its direction.
    height: u32,
    descending: bool,
    /// The propagators run so far.
    pub runs: u64,
}

impl Agenda {
    /// Makes room for the propagators numbered below `count`.
    pub fn reserve(&mut self, count: usize) {
        if self.links.len() < count {
            self.links.resize(count, IDLE);
        }
    }

    /// Queues a propagator, unless it is queued, running or entailed.
    #[inline]
    pub fn schedule(&mut self, propagator: PropagatorId, priority: Priority) {
        let link = &mut self.links[propagator.index()];
        if *link != IDLE {
            return;
        }
        *link = LAST;
        let queue = usize::from(priority.0) % QUEUES;
        if self.occupied & 1 << queue == 0 {
            self.occupied |= 1 << queue;
            self.heads[queue] = propagator.0;
        } else {
            self.links[self.tails[queue] as usize] = propagator.0;
        }
        self.tails[queue] = propagator.0;
    }

    /// Lets a propagator that was taken from the queue be scheduled again.
    #[inline]
    pub fn release(&mut self, propagator: PropagatorId) {
        self.links[propagator.index()] = IDLE;
    }

    #[inline]
    fn pop(&mut self) -> Option<PropagatorId> {
        if self.occupied == 0 {
            return None;
        }
        let queue = self.next_queue() as usize % QUEUES;
        let first = self.heads[queue];
        self.heads[queue] = self.links[first as usize];
        if self.heads[queue] == LAST {
            self.occupied &= !(1 << queue);
        }
        Some(PropagatorId(first))
    }

    #[inline]
    fn next_queue(&mut self) -> u32 {
        let nodes = self.occupied & !(1 << Priority::COSTLY.0);
        if nodes & 1 == 1 || nodes == 0 {
            return self.occupied.trailing_zeros();
        }
        let above = nodes & u32::MAX << self.height;
        let below = nodes & u32::MAX >> (31 - self.height);
        self.descending = if self.descending { below != 0 } else { above == 0 };
        self.height = if self.descending { below.ilog2() } else { above.trailing_zeros() };
        self.height
    }

    pub fn clear(&mut self) {
        while self.occupied != 0 {
            let queue = self.occupied.trailing_zeros() as usize;
            let mut next = self.heads[queue];
            while next != LAST {
                next = std::mem::replace(&mut self.links[next as usize], IDLE);
            }
            self.occupied &= self.occupied - 1;
        }
    }
}

/// The runs that one propagation may take before it counts as creeping: so many, and so many more
/// for each propagator.
const CREEP_RUNS: u64 = 1_000_000;
const CREEP_RUNS_PER_PROPAGATOR: u64 = 100;

/// Propagators linked to domains by suspensions, in either representation.
pub(crate) trait Network {
    fn agenda(&mut self) -> &mut Agenda;

    fn propagator_count(&self) -> usize;

    /// Runs the immediate propagators of each newly fixed variable, until none is left.
    fn react(&mut self) -> Outcome;

    /// Schedules the propagators that wait for the changes made since the last call.
    ///
    /// While `creeping`, only a variable that became fixed wakes anything. Since that loses events,
    /// from then on such a variable wakes all of its propagators, whatever they wait for. So each
    /// constraint is still checked on the values of a solution.
    fn wake(&mut self, creeping: bool);

    fn run(&mut self, propagator: PropagatorId) -> Result<Status, Failure>;

    /// Drops an entailed propagator, which is off the queue and not yet released.
    fn retire(&mut self, propagator: PropagatorId);

    /// Runs propagators until none has anything to do. After a failure the domains mean nothing,
    /// and the network must be restored to an earlier state.
    #[inline]
    fn reach_fixpoint(&mut self) -> Outcome {
        let allowance = CREEP_RUNS + CREEP_RUNS_PER_PROPAGATOR * self.propagator_count() as u64;
        let agenda = self.agenda();
        let limit = agenda.runs + allowance;
        (agenda.height, agenda.descending) = (1, false);
        loop {
            let creeping = self.agenda().runs > limit;
            self.react()?;
            self.wake(creeping);
            let Some(propagator) = self.agenda().pop() else { return Ok(()) };
            self.agenda().runs += 1;
            match self.run(propagator) {
                Ok(Status::Entailed) => self.retire(propagator),
                Ok(Status::Fixpoint) => {
                    self.wake(creeping);
                    self.agenda().release(propagator);
                }
                Ok(Status::Unfinished) => self.agenda().release(propagator),
                Err(failure) => {
                    self.agenda().release(propagator);
                    return Err(failure);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cheap_work_comes_first_and_expressions_sweep_up_then_down() {
        let mut agenda = Agenda { height: 1, ..Agenda::default() };
        agenda.reserve(6);
        let schedule =
            |agenda: &mut Agenda, id, priority| agenda.schedule(PropagatorId(id), priority);
        schedule(&mut agenda, 0, Priority::COSTLY);
        schedule(&mut agenda, 1, Priority::of_height(3));
        schedule(&mut agenda, 2, Priority::of_height(2));
        schedule(&mut agenda, 3, Priority::CHEAP);
        let mut order = vec![agenda.pop(), agenda.pop()];
        schedule(&mut agenda, 4, Priority::of_height(1));
        order.push(agenda.pop());
        schedule(&mut agenda, 5, Priority::of_height(2));
        order.extend([agenda.pop(), agenda.pop(), agenda.pop()]);
        let order: Vec<_> = order.into_iter().flatten().map(|id| id.0).collect();
        assert_eq!(order, [3, 2, 1, 5, 4, 0]);
    }
}
