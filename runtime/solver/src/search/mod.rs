//! Enumerates solutions, one for each call.
//!
//! A search starts in the persistent store and moves to a dense copy once it has done, or is
//! bound to do, about as much work as the copy takes. So a call costs in proportion to its work.

mod strategy;
#[cfg(test)]
mod tests;
mod tree;
mod workspace;

use std::fmt;
use std::sync::atomic::AtomicBool;

use crate::dense::{Dense, Refusal};
use crate::{Int, Solver, Store, Var};
pub use strategy::{Branching, Direction, Objective, Order, Representation, Selection, Strategy};
use tree::{Stop, Tree};
use workspace::{History, Persistent};

/// Labelling this many variables is taken as a promise of work on each of their propagators.
const MANY_VARIABLES: usize = 4;

/// The work that a search of fewer variables does before it first tries a copy.
const FIRST_ALLOWANCE: usize = 256;

/// The steps of copying that a unit of work in the store pays for.
const COPY_STEPS_PER_WORK: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchError {
    /// This variable is to be labelled, but has infinitely many values.
    InfiniteDomain(Var),
    /// The objective at this position was still open when every variable was labelled.
    UnfixedObjective(usize),
    /// The interrupt flag was set. The next call goes on from the same place.
    Interrupted,
}

impl fmt::Display for SearchError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            SearchError::InfiniteDomain(_) => "a variable to label has an infinite domain",
            SearchError::UnfixedObjective(_) => "labelling the variables leaves an objective open",
            SearchError::Interrupted => "the search was interrupted",
        })
    }
}

impl std::error::Error for SearchError {}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// The branches taken.
    pub nodes: u64,
    /// The branches that propagation refuted.
    pub failures: u64,
}

enum Place {
    Persistent(Box<History>),
    Dense(Box<Dense>),
}

/// A search that is paused between two solutions.
pub struct Search {
    root: Store,
    /// The assignments that the solver had yet to report at the root.
    root_assignments: Vec<(Var, Int)>,
    tree: Tree,
    place: Place,
}

impl Search {
    /// Prepares to label `vars` in the solver's current store.
    pub fn new(
        solver: &mut Solver,
        mut vars: Vec<Var>,
        strategy: Strategy,
    ) -> Result<Search, SearchError> {
        let is_consistent = solver.propagate().is_ok();
        let root = solver.store().clone();
        vars.retain(|&var| is_consistent && root.domain(var).value().is_none());
        if let Some(&var) = vars.iter().find(|&&var| !root.domain(var).is_finite()) {
            return Err(SearchError::InfiniteDomain(var));
        }
        let budget = match strategy.representation {
            Representation::Automatic if vars.len() >= MANY_VARIABLES => {
                Some(vars.iter().map(|&var| COPY_STEPS_PER_WORK * (root.degree(var) + 1)).sum())
            }
            Representation::Automatic | Representation::Persistent => None,
            Representation::Dense => Some(usize::MAX),
        };
        let mut history = Box::<History>::default();
        history.allowance = match strategy.representation {
            Representation::Persistent => usize::MAX,
            _ => FIRST_ALLOWANCE,
        };
        let mut search = Search {
            tree: Tree::new(&root, vars, strategy),
            root,
            root_assignments: solver.assignments.clone(),
            place: Place::Persistent(history),
        };
        match budget {
            _ if !is_consistent => search.tree.abandon(),
            Some(budget) => search.try_dense(budget),
            None => {}
        }
        Ok(search)
    }

    /// Finds the next solution, and says whether there was one.
    ///
    /// Whatever the solver held is replaced. After a solution, [`Solver::take_assignments`] gives
    /// the variables that the search fixed, and the store has the domains of all other variables.
    /// The store's domain for an assigned variable may be out of date, and must not be used again.
    /// Otherwise the solver holds the store that the search started from.
    pub fn next(
        &mut self,
        solver: &mut Solver,
        interrupt: &AtomicBool,
    ) -> Result<bool, SearchError> {
        let result = loop {
            let history = match &mut self.place {
                Place::Persistent(history) => history,
                Place::Dense(dense) => break self.tree.explore(&mut **dense, interrupt),
            };
            solver.restore(history.paused.take().unwrap_or_else(|| self.root.clone()));
            let result = self.tree.explore(&mut Persistent { solver, history }, interrupt);
            if matches!(result, Ok(Stop::Outgrown) | Err(SearchError::Interrupted)) {
                history.paused = Some(solver.store().clone());
            }
            if result != Ok(Stop::Outgrown) {
                break result;
            }
            let budget = history.work.saturating_mul(COPY_STEPS_PER_WORK);
            self.try_dense(budget);
        };
        match (result, &self.place) {
            (Ok(Stop::Solution), Place::Persistent(history)) => {
                solver.assignments.extend_from_slice(&history.assignments);
            }
            (Ok(Stop::Solution), Place::Dense(dense)) => {
                solver.restore(self.root.clone());
                dense.write_back(solver);
            }
            _ => {
                solver.restore(self.root.clone());
                return result.map(|_| false);
            }
        }
        solver.assignments.extend_from_slice(&self.root_assignments);
        Ok(true)
    }

    /// Whether it is already known that no solution is left.
    pub fn is_exhausted(&self) -> bool {
        self.tree.is_exhausted()
    }

    pub fn statistics(&self) -> Statistics {
        self.tree.statistics
    }

    /// Moves to a dense copy if `budget` pays for one. If it does not, the next try has twice as
    /// much, so the tries that fail cost no more than the one that succeeds.
    fn try_dense(&mut self, budget: usize) {
        let Place::Persistent(history) = &mut self.place else { return };
        let roots: Vec<Var> = self.tree.roots().map(|var| *var).collect();
        history.allowance = usize::MAX;
        match Dense::copy(&self.root, &roots, budget) {
            // The replay can fail only where the store cut propagation short, and the copy did not.
            Ok(mut dense) => {
                if history.replay(&mut dense).is_ok() {
                    self.tree.roots().for_each(|var| *var = dense.local(*var));
                    self.place = Place::Dense(Box::new(dense));
                }
            }
            Err(Refusal::OverBudget) => {
                history.allowance = (budget / COPY_STEPS_PER_WORK).saturating_mul(2);
            }
            Err(Refusal::TooLarge) => {}
        }
    }
}
