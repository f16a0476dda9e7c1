//! What a search needs of either representation: to narrow, to propagate, and to go back.

use crate::dense::{Cells, Dense};
use crate::model::{Outcome, Space, Var};
use crate::number::interval::Interval;
use crate::number::{Domain, Int};
use crate::store::{Solver, Store};

/// The work of one propagator run in the persistent store.
const EFFORT_PER_RUN: u64 = 200;

pub(super) trait Workspace {
    type Space: Space;

    fn space(&self) -> &Self::Space;

    /// Keeps the values of `var` within `bounds`, without propagating.
    fn decide(&mut self, var: Var, bounds: Interval<<Self::Space as Space>::Int>) -> Outcome;

    /// Takes one value from `var`, without propagating.
    fn exclude(&mut self, var: Var, value: <Self::Space as Space>::Int) -> Outcome;

    fn propagate(&mut self) -> Outcome;

    /// Names the variables of the propagator that has just failed.
    fn failed_variables(&mut self, on: &mut impl FnMut(Var));

    /// Remembers the current state, which must be a fixpoint.
    fn save(&mut self);

    /// Goes back to the state saved last, and forgets it.
    fn backtrack(&mut self);

    /// The work of propagation since the last call.
    fn take_effort(&mut self) -> u64;

    /// See [`Space::is_order_free`].
    fn set_order_free(&mut self, _is_free: bool) {}

    /// Whether the search has worked enough in the store to try a dense copy.
    fn is_copy_due(&self) -> bool {
        false
    }
}

impl Workspace for Dense {
    type Space = Cells;

    #[inline]
    fn space(&self) -> &Cells {
        &self.cells
    }

    #[inline]
    fn decide(&mut self, var: Var, bounds: Interval<i64>) -> Outcome {
        self.cells.narrow(var, bounds)
    }

    fn exclude(&mut self, var: Var, value: i64) -> Outcome {
        self.cells.remove(var, value)
    }

    fn propagate(&mut self) -> Outcome {
        Dense::propagate(self)
    }

    fn take_effort(&mut self) -> u64 {
        std::mem::take(&mut self.effort)
    }

    fn set_order_free(&mut self, is_free: bool) {
        self.cells.is_order_free = is_free;
    }

    fn failed_variables(&mut self, on: &mut impl FnMut(Var)) {
        Dense::failed_variables(self, on);
    }

    #[inline]
    fn save(&mut self) {
        Dense::save(self);
    }

    #[inline]
    fn backtrack(&mut self) {
        Dense::backtrack(self);
    }
}

/// A saved store, with the lengths that the lists of its [`History`] had.
struct Level {
    store: Store,
    decisions: usize,
    assignments: usize,
}

/// The state of a search in the persistent store.
#[derive(Default)]
pub(super) struct History {
    levels: Vec<Level>,
    /// What leads from the root to the current node, apart from propagation.
    decisions: Vec<(Var, Domain)>,
    /// The variables that are fixed at the current node and were not at the root.
    pub assignments: Vec<(Var, Int)>,
    /// The store at the current node, while the search is paused there.
    pub paused: Option<Store>,
    /// How many decisions were made and propagators run.
    pub work: usize,
    /// The part of that which was taken as effort.
    counted: usize,
    /// The work after which to pause.
    pub allowance: usize,
}

impl History {
    /// Takes a copy of the root along the same path, saving the same states.
    pub fn replay(&self, dense: &mut Dense) -> Outcome {
        let mut done = 0;
        for level in self.levels.iter().map(Some).chain([None]) {
            let end = level.map_or(self.decisions.len(), |level| level.decisions);
            for (var, domain) in &self.decisions[done..end] {
                let local = dense.local(*var);
                dense.cells.intersect(local, domain)?;
            }
            dense.propagate()?;
            if level.is_some() {
                dense.save();
            }
            done = end;
        }
        Ok(())
    }
}

pub(super) struct Persistent<'a> {
    pub solver: &'a mut Solver,
    pub history: &'a mut History,
}

impl Persistent<'_> {
    /// A variable's domain sums up all decisions on it, so a level needs only its latest.
    fn note_decision(&mut self, var: Var) {
        let History {
            levels, decisions, ..
        } = &mut *self.history;
        let level = &mut decisions[levels.last().map_or(0, |level| level.decisions)..];
        match level
            .iter_mut()
            .rev()
            .take(8)
            .find(|(earlier, _)| *earlier == var)
        {
            Some((_, domain)) => *domain = self.solver.domain(var),
            None => decisions.push((var, self.solver.domain(var))),
        }
    }
}

impl Workspace for Persistent<'_> {
    type Space = Solver;

    fn space(&self) -> &Solver {
        self.solver
    }

    fn decide(&mut self, var: Var, bounds: Interval<Int>) -> Outcome {
        self.solver
            .narrow(var, bounds)
            .map(|()| self.note_decision(var))
    }

    fn exclude(&mut self, var: Var, value: Int) -> Outcome {
        self.solver
            .remove(var, value)
            .map(|()| self.note_decision(var))
    }

    fn failed_variables(&mut self, on: &mut impl FnMut(Var)) {
        if let Some(posted) = self.solver.failed.take() {
            posted.propagator.subscribe(&mut |var, _| on(var));
        }
    }

    fn propagate(&mut self) -> Outcome {
        let runs = self.solver.runs;
        let outcome = self.solver.propagate();
        self.history.work += 1 + (self.solver.runs - runs) as usize;
        self.history
            .assignments
            .append(&mut self.solver.assignments);
        outcome
    }

    fn save(&mut self) {
        let History {
            levels,
            decisions,
            assignments,
            ..
        } = &mut *self.history;
        let (decisions, assignments) = (decisions.len(), assignments.len());
        levels.push(Level {
            store: self.solver.store().clone(),
            decisions,
            assignments,
        });
    }

    fn backtrack(&mut self) {
        let level = self.history.levels.pop().expect("a state was saved");
        self.history.decisions.truncate(level.decisions);
        self.history.assignments.truncate(level.assignments);
        self.solver.restore(level.store);
    }

    fn take_effort(&mut self) -> u64 {
        let History { work, counted, .. } = self.history;
        EFFORT_PER_RUN * (*work - std::mem::replace(counted, *work)) as u64
    }

    fn is_copy_due(&self) -> bool {
        self.history.work >= self.history.allowance
    }
}
