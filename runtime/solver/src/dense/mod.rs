//! The dense space: a copy of part of the store in flat arrays of machine words, made for search.

mod cells;
mod copy;
mod holes;
mod model;
mod rows;

use rustc_hash::FxHashMap;

use crate::Var;
use crate::agenda::{Agenda, Network, PropagatorId};
use crate::propagators::Status;
use crate::space::{Events, Failure, Outcome, Space};
pub(crate) use cells::Cells;
use cells::Mark;
pub(crate) use copy::Refusal;
use model::Model;

#[derive(Clone)]
pub(crate) struct Dense {
    model: Model,
    pub cells: Cells,
    agenda: Agenda,
    /// The entailed propagators. The agenda takes them for queued, so nothing wakes them.
    retired: Vec<PropagatorId>,
    /// For each saved state, its mark and how many propagators had retired.
    levels: Vec<(Mark, usize)>,
    /// Whether creeping propagation was ever cut short. See [`Network::wake`].
    lost_events: bool,
    /// The store's number for each variable, and the reverse.
    originals: Vec<Var>,
    locals: FxHashMap<Var, Var>,
}

impl Dense {
    /// Remembers the current state, which must be a fixpoint.
    #[inline]
    pub fn save(&mut self) {
        self.levels.push((self.cells.mark(), self.retired.len()));
    }

    /// Goes back to the state saved last, and forgets it.
    #[inline]
    pub fn backtrack(&mut self) {
        let (mark, retired) = self.levels.pop().expect("a state was saved");
        self.cells.undo(mark);
        self.agenda.clear();
        for propagator in self.retired.drain(retired..) {
            self.agenda.release(propagator);
        }
    }
}

impl Network for Dense {
    #[inline]
    fn agenda(&mut self) -> &mut Agenda {
        &mut self.agenda
    }

    #[inline]
    fn propagator_count(&self) -> usize {
        self.model.constraints.len()
    }

    #[inline]
    fn react(&mut self) -> Outcome {
        let Dense { model, cells, .. } = self;
        while let Some((var, events)) = cells.newly_fixed.pop() {
            let value = cells.min(var);
            for exclusion in model.exclusions.row(var.index()) {
                cells.remove_bits(exclusion.other, value + exclusion.offset, exclusion.bits)?;
            }
            for on in model.immediate.row(var.index()) {
                if on.events.meets(events) {
                    model.constraints[on.propagator.index()].on_fixed(cells, var)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn wake(&mut self, creeping: bool) {
        self.lost_events |= creeping;
        for next in 0..self.cells.changed.len() {
            let var = self.cells.changed[next];
            let mut events = self.cells.take_events(var);
            if self.lost_events {
                if events.meets(Events::FIXED) {
                    events = Events::ALL;
                } else if creeping {
                    continue;
                }
            }
            for on in self.model.waiting(var, events) {
                if on.events.meets(events) {
                    self.agenda.schedule(on.propagator, on.priority);
                }
            }
        }
        self.cells.changed.clear();
    }

    #[inline]
    fn run(&mut self, propagator: PropagatorId) -> Result<Status, Failure> {
        self.model.constraints[propagator.index()].propagate(&mut self.cells)
    }

    #[inline]
    fn retire(&mut self, propagator: PropagatorId) {
        self.retired.push(propagator);
    }
}
