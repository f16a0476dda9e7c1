//! The queue of woken propagators, and the limit on how long they may keep waking each other.

use super::Cost;
use crate::model::Events;

/// A propagator's number within a store or a dense space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PropagatorId(pub u32);

impl PropagatorId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<PropagatorId> for u32 {
    #[inline]
    fn from(propagator: PropagatorId) -> u32 {
        propagator.0
    }
}

/// Which queue a woken propagator waits in.
///
/// The cheap queue empties first and the costly one last. Between them lie the nodes of decomposed
/// expressions, one queue for each height. Those are swept from the leaves up to the roots and down
/// again, which is Zoeteweij's hierarchical schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Priority(u8);

const QUEUES: usize = 32;

impl Priority {
    pub const CHEAP: Priority = Priority(0);
    pub const COSTLY: Priority = Priority(QUEUES as u8 - 1);

    /// `height` says how far above the variables a node of an expression stands.
    pub fn of(cost: Cost, height: u8) -> Priority {
        match cost {
            Cost::Immediate | Cost::Constant => Priority::CHEAP,
            Cost::Arithmetic => Priority(height.clamp(1, Priority::COSTLY.0 - 1)),
            Cost::Long | Cost::Never => Priority::COSTLY,
        }
    }
}

/// A propagator that waits on a variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Suspension {
    pub propagator: PropagatorId,
    pub events: Events,
    pub priority: Priority,
}

/// The links that do not lead to another task.
const IDLE: u32 = u32::MAX;
const LAST: u32 = u32::MAX - 1;

/// First-in, first-out queues, linked through one array so that scheduling never allocates.
/// A task is the number of a propagator in the store, and of a block of them in the dense space.
#[derive(Clone, Default)]
pub(crate) struct Agenda {
    /// A task can be scheduled only while its link is `IDLE`.
    links: Vec<u32>,
    heads: [u32; QUEUES],
    tails: [u32; QUEUES],
    /// Bit `i` says that queue `i` is not empty.
    occupied: u32,
    /// The height that the sweep has reached, and its direction.
    height: u32,
    descending: bool,
}

impl Agenda {
    /// Makes room for the tasks numbered below `count`.
    pub fn reserve(&mut self, count: usize) {
        if self.links.len() < count {
            self.links.resize(count, IDLE);
        }
    }

    /// Starts the sweep over the expressions at their leaves.
    #[inline]
    pub fn start_sweep(&mut self) {
        (self.height, self.descending) = (1, false);
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.occupied == 0
    }

    /// Whether a task is queued or running.
    #[inline]
    pub fn holds(&self, task: usize) -> bool {
        self.links[task] != IDLE
    }

    /// Queues a task, unless it is queued or running.
    #[inline]
    pub fn schedule(&mut self, task: usize, priority: Priority) {
        if self.holds(task) {
            return;
        }
        self.links[task] = LAST;
        let queue = usize::from(priority.0) % QUEUES;
        if self.occupied & 1 << queue == 0 {
            self.occupied |= 1 << queue;
            self.heads[queue] = task as u32;
        } else {
            self.links[self.tails[queue] as usize] = task as u32;
        }
        self.tails[queue] = task as u32;
    }

    /// Lets a task that was taken from the queue be scheduled again.
    #[inline]
    pub fn release(&mut self, task: usize) {
        self.links[task] = IDLE;
    }

    /// Takes the next task, which counts as running until it is released.
    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        if self.occupied == 0 {
            return None;
        }
        let queue = self.next_queue() as usize % QUEUES;
        let first = self.heads[queue] as usize;
        self.heads[queue] = self.links[first];
        if self.heads[queue] == LAST {
            self.occupied &= !(1 << queue);
        }
        Some(first)
    }

    #[inline]
    fn next_queue(&mut self) -> u32 {
        let nodes = self.occupied & !(1 << Priority::COSTLY.0);
        if nodes & 1 == 1 || nodes == 0 {
            return self.occupied.trailing_zeros();
        }
        let above = nodes & u32::MAX << self.height;
        let below = nodes & u32::MAX >> (31 - self.height);
        self.descending = if self.descending {
            below != 0
        } else {
            above == 0
        };
        self.height = if self.descending {
            below.ilog2()
        } else {
            above.trailing_zeros()
        };
        self.height
    }

    pub fn clear(&mut self) {
        while let Some(task) = self.pop() {
            self.release(task);
        }
    }
}

/// The runs that one propagation among so many propagators may take before it counts as creeping.
///
/// While it creeps, only a variable that became fixed wakes anything. Since that loses events, from
/// then on such a variable wakes all of its propagators, whatever they wait for. So each constraint
/// is still checked on the values of a solution.
#[inline]
pub(crate) fn creep_allowance(propagators: usize) -> u64 {
    1_000_000 + 100 * propagators as u64
}

/// A propagation that has made so many runs also counts as creeping once it is interrupted.
pub(crate) const UNINTERRUPTED_RUNS: u64 = 16;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cheap_work_comes_first_and_expressions_sweep_up_then_down() {
        let mut agenda = Agenda {
            height: 1,
            ..Agenda::default()
        };
        agenda.reserve(6);
        agenda.schedule(0, Priority::COSTLY);
        agenda.schedule(1, Priority::of(Cost::Arithmetic, 3));
        agenda.schedule(2, Priority::of(Cost::Arithmetic, 2));
        agenda.schedule(3, Priority::CHEAP);
        let mut order = vec![agenda.pop(), agenda.pop()];
        agenda.schedule(4, Priority::of(Cost::Arithmetic, 1));
        order.push(agenda.pop());
        agenda.schedule(5, Priority::of(Cost::Arithmetic, 2));
        order.extend([agenda.pop(), agenda.pop(), agenda.pop()]);
        let order: Vec<_> = order.into_iter().flatten().collect();
        assert_eq!(order, [3, 2, 1, 5, 4, 0]);
    }
}
