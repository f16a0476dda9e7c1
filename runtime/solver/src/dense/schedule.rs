//! Which propagators are woken and which entailed, a bit for each.
//!
//! Consecutive propagators form blocks. A change to a domain wakes its propagators a block at a
//! time, and the agenda queues blocks.

use crate::constraints::AnyPropagator;
use crate::model::{Events, Var};
use crate::propagation::agenda::{Agenda, Priority};

/// The bit of [`Block::woken`] that says that the block is queued or running.
const BUSY: u64 = 1 << BLOCK_SIZE;
pub(super) const BLOCK_SIZE: usize = 63;

/// What can happen to a domain: 1 for the lower bound plus 2 for the upper, or else [`FIXING`].
const CHANGES: [Events; 5] = [
    Events::of_change(false, false, false),
    Events::of_change(true, false, false),
    Events::of_change(false, true, false),
    Events::of_change(true, true, false),
    Events::ALL,
];

/// The change that fixes a variable. It wakes all of its propagators, which makes up for any
/// events that creeping has lost.
pub(super) const FIXING: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Block {
    /// The number of the propagator that bit 0 stands for, or of the sum whose terms the bits are.
    pub first: usize,
    pub is_sum: bool,
    priority: Priority,
    /// May include entailed propagators. 0 unless the block is busy.
    pub woken: u64,
    /// The propagators that are not entailed.
    pub live: u64,
}

impl Block {
    /// Replaces the woken members of a block that is running.
    #[inline]
    pub fn wake_only(&mut self, members: u64) {
        self.woken = members | BUSY;
    }
}

/// The propagators of one block that wait for one kind of change to one variable.
#[derive(Clone, Copy, Default)]
struct Watch {
    members: u64,
    block: u32,
    /// The watch for another block, or 0.
    next: u32,
}

#[derive(Clone, Default)]
pub(super) struct Schedule {
    pub blocks: Vec<Block>,
    /// The first watch for each variable and kind of change, then all the others.
    watches: Vec<Watch>,
    /// For each variable, whether it has at most two values, so that any change fixes it.
    is_binary: Vec<bool>,
    agenda: Agenda,
    /// Whether only a variable that becomes fixed wakes anything.
    pub is_trail_too_long: bool,
}

impl Schedule {
    /// Packs propagators that are sorted by priority. A costly one has a block to itself, so that
    /// all cheaper work comes before each run of it.
    pub fn new(propagators: &[(AnyPropagator, Priority)], is_binary: Vec<bool>) -> Schedule {
        let mut schedule = Schedule {
            watches: vec![Watch::default(); CHANGES.len() * is_binary.len()],
            is_binary,
            ..Schedule::default()
        };
        let mut first = 0;
        schedule.add_block(first, Priority::CHEAP);
        for (index, &(ref propagator, priority)) in propagators.iter().enumerate() {
            if priority == Priority::COSTLY || (index > 0 && index % BLOCK_SIZE == 0) {
                first = index;
                schedule.add_block(first, priority);
            }
            propagator.subscribe(&mut |var, events| schedule.watch(index - first, var, events));
        }
        schedule
    }

    fn add_block(&mut self, first: usize, priority: Priority) -> &mut Block {
        self.agenda.reserve(self.blocks.len() + 1);
        self.blocks.push_mut(Block {
            first,
            is_sum: false,
            priority,
            woken: 0,
            live: 0,
        })
    }

    /// Adds a block for terms of a running sum. The members in `live` wait for nothing.
    pub fn add_sum_block(&mut self, sum: usize, live: u64) {
        let block = self.add_block(sum, Priority::COSTLY);
        (block.is_sum, block.live) = (true, live);
    }

    /// Makes a member of the last block live, and has it woken by these events.
    pub fn watch(&mut self, place: usize, var: Var, events: Events) {
        let (block, watches) = (self.blocks.len() - 1, &mut self.watches);
        self.blocks[block].live |= 1 << place;
        let first = if self.is_binary[var.index()] {
            FIXING
        } else {
            0
        };
        for change in (first..=FIXING).filter(|&at| CHANGES[at].meets(events)) {
            let head = CHANGES.len() * var.index() + change;
            if watches[head].members != 0 && watches[head].block != block as u32 {
                let next = watches.len() as u32;
                watches.push(watches[head]);
                watches[head] = Watch {
                    next,
                    ..Watch::default()
                };
            }
            watches[head].block = block as u32;
            watches[head].members |= 1 << place;
        }
    }

    /// Wakes the propagators that wait for one of the [`CHANGES`] to `var`.
    #[inline(always)]
    pub fn wake(&mut self, var: Var, change: usize) {
        let head = CHANGES.len() * var.index() + change;
        let watch = self.watches[head];
        let block = &mut self.blocks[watch.block as usize];
        if block.woken != 0 && watch.next == 0 {
            block.woken |= watch.members;
        } else if watch.members != 0 {
            self.wake_all(head);
        }
    }

    #[inline(never)]
    fn wake_all(&mut self, mut next: usize) {
        loop {
            let watch = self.watches[next];
            let block = &mut self.blocks[watch.block as usize];
            if watch.members & block.live != 0 {
                if block.woken == 0 {
                    self.agenda.schedule(watch.block as usize, block.priority);
                }
                block.woken |= watch.members | BUSY;
            }
            next = watch.next as usize;
            if next == 0 {
                return;
            }
        }
    }

    /// Takes the next block to run. It stays busy until [`Schedule::put_back`].
    #[inline]
    pub fn take(&mut self) -> Option<usize> {
        self.agenda.pop()
    }

    /// Queues a block again if it has more to do.
    #[inline]
    pub fn put_back(&mut self, number: usize) {
        self.agenda.release(number);
        let block = &mut self.blocks[number];
        if block.woken & block.live == 0 {
            block.woken = 0;
        } else {
            self.agenda.schedule(number, block.priority);
        }
    }

    /// Forgets all that was woken.
    #[inline]
    pub fn clear(&mut self) {
        while let Some(number) = self.agenda.pop() {
            self.agenda.release(number);
            self.blocks[number].woken = 0;
        }
    }
}
