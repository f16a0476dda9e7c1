//! The dense space: a copy of part of the store in flat arrays of machine words, made for search.

mod cells;
mod choices;
mod copy;
mod gaps;
mod holes;
mod model;

mod running_sum;
mod running_table;
mod schedule;
mod sparse_rows;
mod stack;
mod wide;

use std::num::NonZero;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use crate::model::{Events, Outcome, Space, Var};
use crate::propagation::Status;
use crate::propagation::agenda::{UNINTERRUPTED_RUNS, creep_allowance};
use crate::store::Tally;
pub(crate) use cells::Cells;
use cells::Mark;
pub(crate) use copy::Changes;
use model::{Model, Queued};
use running_sum::Totals;
pub(crate) use sparse_rows::SparseRows;

/// What a change to the propagators replaced.
#[derive(Clone, Copy)]
enum Earlier {
    /// The propagators of a block that were not entailed.
    Live { block: usize, live: u64 },
    /// Of a running sum.
    Totals { sum: u32, totals: Totals },
    Addend {
        sum: u32,
        position: u32,
        counted: (i64, i64),
    },
    /// The rows of the running table that is this queued propagator.
    Rows {
        table: u32,
        mark: running_table::Mark,
    },
}

/// What failed.
#[derive(Clone, Copy)]
enum Failed {
    Queued(usize),
    Sum(usize),
    /// An immediate propagator of this variable, when it became fixed.
    Reaction(Var),
}

#[derive(Clone)]
pub(crate) struct Dense {
    model: Model,
    pub cells: Cells,
    trail: Vec<Earlier>,
    /// For each saved state, its mark and the length of `trail`.
    levels: Vec<(Mark, usize)>,
    /// The propagators that this propagation may yet run before it counts as creeping.
    allowance: i64,
    /// Cuts a long propagation short while it is set.
    pub interrupt: Arc<AtomicBool>,
    /// Whether creeping propagation was ever cut short.
    lost_events: bool,
    failed: Option<Failed>,
    /// The queued propagators run so far, and the fixed variables whose immediate propagators have
    /// run.
    pub runs: u64,
    /// The work since it was last taken.
    pub effort: u64,
    /// The runs and failures behind each of the model's origins, where they are counted.
    tallies: Option<Vec<Tally>>,
    /// The store's number for each variable, and the reverse.
    originals: Vec<Var>,
    locals: FxHashMap<Var, Var>,
}

impl Dense {
    /// Remembers the current state, which must be a fixpoint.
    #[inline]
    pub fn save(&mut self) {
        self.levels.push((self.cells.mark(), self.trail.len()));
    }

    /// Goes back to the state saved last, and forgets it.
    #[inline]
    pub fn backtrack(&mut self) {
        let (mark, length) = self.levels.pop().expect("a state was saved");
        self.cells.undo(mark);
        for earlier in self.trail.drain(length..).rev() {
            match earlier {
                Earlier::Live { block, live } => self.cells.schedule.blocks[block].live = live,
                Earlier::Totals { sum, totals } => self.model.sums[sum as usize].totals = totals,
                Earlier::Addend {
                    sum,
                    position,
                    counted,
                } => self.model.sums[sum as usize].recount_as(position, counted),
                Earlier::Rows { table, mark } => {
                    if let Queued::Table(table) = &mut self.model.queued[table as usize] {
                        table.undo(mark);
                    }
                }
            }
        }
    }

    /// Runs propagators until none has anything to do. After a failure, backtrack.
    #[inline]
    pub fn propagate(&mut self) -> Outcome {
        let allowance =
            creep_allowance(self.model.queued.len() + self.cells.schedule.blocks.len()) as i64;
        (self.allowance, self.cells.schedule.is_trail_too_long) = (allowance, false);
        let outcome = if self.tallies.is_some() {
            self.reach_fixpoint_counting()
        } else {
            self.reach_fixpoint::<false>()
        };
        self.runs += (allowance - self.allowance) as u64;
        outcome
    }

    #[cold]
    fn reach_fixpoint_counting(&mut self) -> Outcome {
        self.reach_fixpoint::<true>()
    }

    pub fn failed_variables(&mut self, on: &mut impl FnMut(Var)) {
        match self.failed.take() {
            Some(Failed::Queued(number)) => match &self.model.queued[number] {
                Queued::Plain(propagator) => propagator.subscribe(&mut |var, _| on(var)),
                Queued::Table(it) => it.table.vars.iter().copied().for_each(on),
            },
            Some(Failed::Sum(sum)) => self.model.sums[sum]
                .open_variables(&self.cells)
                .for_each(on),
            Some(Failed::Reaction(var)) => on(var),
            None => {}
        }
    }

    #[inline]
    fn reach_fixpoint<const COUNTS: bool>(&mut self) -> Outcome {
        let uninterrupted = self.allowance - UNINTERRUPTED_RUNS as i64;
        self.react::<COUNTS>()?;
        while let Some(block) = self.cells.schedule.take() {
            let live = self.cells.schedule.blocks[block].live;
            let outcome = if self.cells.schedule.blocks[block].is_sum {
                self.run_sum::<COUNTS>(block)
            } else {
                self.sweep::<COUNTS>(block)
            };
            if self.cells.schedule.blocks[block].live != live {
                self.trail.push(Earlier::Live { block, live });
            }
            self.cells.schedule.put_back(block);
            outcome?;
            if self.allowance < uninterrupted
                && (self.allowance < 0 || self.interrupt.load(Ordering::Relaxed))
            {
                (self.cells.schedule.is_trail_too_long, self.lost_events) = (true, true);
            }
        }
        Ok(())
    }

    /// Runs the woken propagators of a block, up and then down. They are sorted by their height in
    /// an expression, so this is Zoeteweij's schedule.
    #[inline]
    fn sweep<const COUNTS: bool>(&mut self, block: usize) -> Outcome {
        let mut ahead = u64::MAX;
        while let Some(place) = self.ready(block, ahead).map(|bits| bits.trailing_zeros()) {
            self.run::<COUNTS>(block, place)?;
            ahead = !1 << place;
        }
        ahead = u64::MAX;
        while let Some(place) = self.ready(block, ahead).map(|bits| bits.ilog2()) {
            self.run::<COUNTS>(block, place)?;
            ahead = (1 << place) - 1;
        }
        Ok(())
    }

    #[inline]
    fn ready(&self, block: usize, among: u64) -> Option<NonZero<u64>> {
        let block = &self.cells.schedule.blocks[block];
        NonZero::new(block.woken & block.live & among)
    }

    #[inline(always)]
    fn run<const COUNTS: bool>(&mut self, block: usize, place: u32) -> Outcome {
        let others = !(1 << place);
        let state = &mut self.cells.schedule.blocks[block];
        state.woken &= others;
        self.allowance -= 1;
        let number = state.first + place as usize;
        self.effort += u64::from(self.model.efforts[number]);
        let status = match &mut self.model.queued[number] {
            Queued::Plain(propagator) => propagator.propagate(&mut self.cells),
            Queued::Table(table) => {
                self.trail.push(Earlier::Rows {
                    table: number as u32,
                    mark: table.mark(),
                });
                table.propagate(&mut self.cells, &mut self.effort)
            }
        };
        if COUNTS && let Some(tallies) = &mut self.tallies {
            tallies[number].count(status.is_err());
        }
        let status = status.inspect_err(|_| self.failed = Some(Failed::Queued(number)))?;
        let state = &mut self.cells.schedule.blocks[block];
        match status {
            Status::Unfinished => {}
            Status::Fixpoint => state.woken &= others,
            Status::Entailed => state.live &= others,
        }
        if self.cells.newly_fixed.len() == 0 {
            Ok(())
        } else {
            self.react::<COUNTS>()
        }
    }

    #[inline(never)]
    fn run_sum<const COUNTS: bool>(&mut self, block: usize) -> Outcome {
        let number = self.cells.schedule.blocks[block].first;
        self.allowance -= 1;
        self.effort += 8;
        let outcome =
            self.model.sums[number].run(block, &mut self.cells, &mut self.trail, &mut self.effort);
        if COUNTS && let Some(tallies) = &mut self.tallies {
            tallies[self.model.queued.len() + number].count(outcome.is_err());
        }
        outcome.inspect_err(|_| self.failed = Some(Failed::Sum(number)))?;
        self.react::<COUNTS>()
    }

    /// Runs the immediate propagators of each newly fixed variable, until none is left.
    fn react<const COUNTS: bool>(&mut self) -> Outcome {
        while let Some((var, events)) = self.cells.newly_fixed.pop() {
            self.runs += 1;
            let outcome = self.react_to(var, events);
            if COUNTS && let Some(tallies) = &mut self.tallies {
                let first = self.model.queued.len() + self.model.sums.len();
                tallies[first + var.index()].count(outcome.is_err());
            }
            outcome.inspect_err(|_| self.failed = Some(Failed::Reaction(var)))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn react_to(&mut self, var: Var, events: Events) -> Outcome {
        let Dense { model, cells, .. } = self;
        let value = cells.min(var);
        cells.prune_each(
            model.exclusions.row(var.index()),
            |cells, it| cells.may_meet_bits(it.other, value + it.offset, it.bits),
            |cells, it| cells.remove_bits(it.other, value + it.offset, it.bits),
        )?;
        cells.prune_each(
            model.implied(var, value),
            |cells, it| cells.may_contain(it.var, &i64::from(!it.positive)),
            |cells, it| cells.remove(it.var, i64::from(!it.positive)),
        )?;
        for &(propagator, awaited) in model.reactions.row(var.index()) {
            if awaited.meets(events) {
                model.immediate[propagator.index()].on_fixed(cells, var, &value)?;
            }
        }
        Ok(())
    }
}
