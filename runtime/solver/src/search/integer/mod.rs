//! Enumerates solutions, one for each call.
//!
//! A search starts in the persistent store and moves to a dense copy once it has done, or is
//! bound to do, about as much work as the copy takes. So a call costs in proportion to its work.

mod brancher;
mod local;
mod partition;
mod portfolio;
mod restarts;
mod split;
mod stepwise;
mod strategy;
#[cfg(test)]
mod tests;
mod threads;
mod time_sharing;
mod tree;
mod workspace;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::dense::Dense;
use crate::model::Var;
use crate::number::{Int, Number};
use crate::problem::{Direction, Objective, Violation};
use crate::store::{Refusal, Solver, Store};
use brancher::Brancher;
use partition::Partition;
use portfolio::Stage;
pub use portfolio::find_core;
pub use stepwise::{Candidate, Choice, Decision};
pub use strategy::{
    Branching, Heuristic, Learning, Order, Phase, Representation, Restarts, Selection, Shard,
    Strategy,
};
use threads::Threads;
use time_sharing::TimeSharing;
use tree::{Stop, Tree};
use workspace::{History, Persistent, Workspace};

/// The cuts of the tree for each shard. All shards of a search must agree on it.
const CUTS_PER_SHARD: usize = 400;
const MOST_CUTS: usize = 1 << 18;

/// The solutions that are counted between two looks at the clock.
const COUNTS_PER_CHECK: u64 = 256;

fn is_due(time: Option<Instant>) -> bool {
    time.is_some_and(|time| Instant::now() >= time)
}

/// Why [`Search::advance`] has returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Solution,
    /// [`Search::best`] is new, and the strategy asks to see that.
    Improvement,
    /// [`Search::best`] is as near to [`Search::bound`] as the strategy asks.
    NearEnough,
    Pause,
    Exhausted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchError {
    /// This variable is to be labelled, but has infinitely many values.
    InfiniteDomain(Var),
    /// The objective at this position was still open when every variable was labelled.
    UnfixedObjective(usize),
    /// The interrupt flag was set. The next call goes on from the same place.
    Interrupted,
    /// An internal error: the portfolio found values that are no solution.
    WrongSolution(Violation),
}

impl fmt::Display for SearchError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            SearchError::InfiniteDomain(_) => "a variable to label has an infinite domain",
            SearchError::UnfixedObjective(_) => "labelling the variables leaves an objective open",
            SearchError::Interrupted => "the search was interrupted",
            SearchError::WrongSolution(violation) => {
                let kind = match violation {
                    Violation::Domain(_) => "domain",
                    Violation::Constraint { kind, .. } => kind,
                };
                let cause = "a solution failed the check of a constraint";
                return write!(
                    f,
                    "internal error: {cause} ({kind}); please report this model"
                );
            }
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
    /// The failures that a clause was learned from.
    pub conflicts: u64,
}

impl std::ops::AddAssign for Statistics {
    fn add_assign(&mut self, other: Statistics) {
        self.nodes += other.nodes;
        self.failures += other.failures;
        self.conflicts += other.conflicts;
    }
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
    threads: Option<Threads>,
    interrupt: Arc<AtomicBool>,
    sharing: TimeSharing,
    /// The brancher's variables and the objectives, as the store numbers them.
    vars: Vec<Var>,
    objectives: Vec<Objective>,
    /// The best value that the portfolio has not ruled out for the first objective.
    bound: Option<Int>,
    /// The first objective in the best solution so far, and the values of `vars`.
    best: Option<(Int, Vec<Int>)>,
    /// The solutions to skip, because they were given before the stage began again on threads.
    repeats: u64,
    /// The solutions that were passed over, where the strategy only counts.
    pub count: u64,
}

impl Search {
    /// Prepares to label the strategy's phases and then `vars`, in the solver's current store.
    pub fn new(
        solver: &mut Solver,
        vars: Vec<Var>,
        strategy: Strategy,
    ) -> Result<Search, SearchError> {
        let is_consistent = solver.propagate().is_ok();
        let (root, parameters) = (solver.store().clone(), solver.parameters.search);
        let brancher = match is_consistent {
            true => Brancher::new(&root, vars, &strategy, parameters),
            false => Brancher::default(),
        };
        let vars = brancher.vars.clone();
        if let Some(&var) = vars.iter().find(|&&var| !root.domain(var).is_finite()) {
            return Err(SearchError::InfiniteDomain(var));
        }
        let budget = match strategy.representation {
            Representation::Automatic if strategy.is_adaptive() || strategy.shard.is_some() => {
                Some(usize::MAX)
            }
            Representation::Automatic if vars.len() >= parameters.variables_for_copy => Some(
                vars.iter()
                    .map(|&var| parameters.copy_steps_per_run * (root.degree(var) + 1))
                    .sum(),
            ),
            Representation::Automatic | Representation::Persistent => None,
            Representation::Dense => Some(usize::MAX),
        };
        let mut history = Box::<History>::default();
        history.allowance = match strategy.representation {
            Representation::Persistent => usize::MAX,
            _ => parameters.runs_before_copy,
        };
        let mut search = Search {
            sharing: TimeSharing::default(),
            objectives: strategy.objectives.clone(),
            bound: None,
            tree: Tree::new(brancher, strategy, solver.parameters.clone()),
            threads: None,
            interrupt: solver.interrupt.clone(),
            vars,
            best: None,
            repeats: 0,
            count: 0,
            root,
            root_assignments: solver.assignments.clone(),
            place: Place::Persistent(history),
        };
        match budget {
            _ if !is_consistent => search.tree.skip(),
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
        loop {
            match self.advance(solver, interrupt, None)? {
                Event::Solution => return Ok(true),
                Event::Exhausted => return Ok(false),
                Event::Improvement | Event::NearEnough | Event::Pause => {}
            }
        }
    }

    /// The same as [`Search::next`], but it also returns at `pause_at`, and for an improvement.
    pub fn advance(
        &mut self,
        solver: &mut Solver,
        interrupt: &AtomicBool,
        pause_at: Option<Instant>,
    ) -> Result<Event, SearchError> {
        let event = loop {
            if self.is_near_enough() {
                self.tree.strategy.gap = None;
                break Ok(Event::NearEnough);
            }
            let is_between_slices = self.tree.is_at_node() && self.tree.effort == 0;
            let stop = match &self.place {
                Place::Dense(_) if is_between_slices && self.sharing.is_portfolio_due() => {
                    self.run_portfolio(solver, interrupt, pause_at)
                }
                _ => self.explore(solver, interrupt, pause_at),
            };
            if self.sharing.stage != self.tree.stage {
                self.sharing = TimeSharing::new(self.tree.stage);
            }
            match stop {
                Ok(Stop::SliceEnd) => {
                    let progress = self.progress();
                    self.sharing.end_slice(&mut self.tree, progress);
                }
                Ok(Stop::Solution) if self.repeats > 0 => self.repeats -= 1,
                Ok(Stop::Solution) if self.tree.strategy.only_counts => {
                    self.count += 1;
                    if self.count.is_multiple_of(COUNTS_PER_CHECK) && is_due(pause_at) {
                        break Ok(Event::Pause);
                    }
                }
                Ok(Stop::Solution) => {
                    solver.assignments.extend_from_slice(&self.root_assignments);
                    return Ok(Event::Solution);
                }
                Ok(Stop::Improvement) => {
                    let incumbent = self.tree.incumbent.as_ref();
                    if let Some(best) = incumbent.filter(|best| !best.is_from_portfolio) {
                        self.sharing.add_solution(best);
                    }
                    if let Some(best) = incumbent.filter(|_| self.tree.optimising == Some(0)) {
                        self.best = Some((best.cost.clone(), best.values.clone()));
                        if self.tree.strategy.shows_improvements {
                            break Ok(Event::Improvement);
                        }
                    }
                    if is_due(pause_at) {
                        break Ok(Event::Pause);
                    }
                }
                Ok(Stop::CopyDue) => {
                    let steps = self.tree.parameters.search.copy_steps_per_run;
                    self.try_dense(self.work().saturating_mul(steps));
                }
                Ok(Stop::Fork) => self.fork(interrupt),
                Ok(Stop::Continue) => {}
                Ok(Stop::Pause) => break Ok(Event::Pause),
                Ok(Stop::Exhausted) => break Ok(Event::Exhausted),
                Err(error) => break Err(error),
            }
        };
        solver.restore(self.root.clone());
        event
    }

    fn run_portfolio(
        &mut self,
        solver: &Solver,
        interrupt: &AtomicBool,
        pause_at: Option<Instant>,
    ) -> Result<Stop, SearchError> {
        if interrupt.load(Ordering::Relaxed) {
            return Err(SearchError::Interrupted);
        }
        let (Place::Dense(dense), false) = (&self.place, is_due(pause_at)) else {
            return Ok(Stop::Pause);
        };
        let bounds = self.tree.objective_bounds.iter().cloned();
        let stage = Stage {
            store: &self.root,
            loaded: solver.loaded.as_ref(),
            parameters: &solver.parameters,
            vars: &self.vars,
            objectives: self.objectives.iter().copied().zip(bounds).collect(),
            optimising: self.tree.optimising,
        };
        let stop = self.sharing.run_portfolio(&mut self.tree, dense, &stage);
        self.tree.statistics += self.sharing.take_statistics();
        if self.tree.optimising == Some(0) {
            self.bound = self.sharing.bound().or(self.bound.take());
        }
        if stop == Ok(Stop::Exhausted) {
            self.threads = None;
            return Ok(Stop::Continue);
        }
        stop.map_err(SearchError::WrongSolution)
    }

    fn is_near_enough(&self) -> bool {
        let is_near = |wanted| self.gap().is_some_and(|gap| gap <= wanted);
        self.tree.strategy.gap.is_some_and(is_near) && self.tree.optimum.is_none()
    }

    /// The distance from the best solution so far to [`Search::bound`], as a share of the former.
    pub fn gap(&self) -> Option<f64> {
        let (best, _) = self.best.as_ref()?;
        let size = |number: Int| i64::from_int(&number.magnitude()) as f64;
        Some(size(best.clone() - self.bound()?) / size(best.clone()).max(1.0))
    }

    /// A value that the first objective is proved not to beat.
    pub fn bound(&self) -> Option<Int> {
        let objective = self.objectives.first()?;
        let domain = self.root.domain(objective.var);
        let first = if objective.direction == Direction::Minimize {
            domain.min()
        } else {
            domain.max()
        };
        let proved = self.tree.optimum.clone().or_else(|| self.bound.clone());
        proved.or(Some(first).filter(Int::is_finite))
    }

    /// Leaves a solution in the solver, if it stops at one.
    fn explore(
        &mut self,
        solver: &mut Solver,
        interrupt: &AtomicBool,
        pause_at: Option<Instant>,
    ) -> Result<Stop, SearchError> {
        while let Some(threads) = &mut self.threads {
            let next = threads.next(&mut self.tree, interrupt, pause_at);
            solver.runs += std::mem::take(&mut threads.runs);
            self.count += std::mem::take(&mut threads.count);
            match next? {
                Ok(solution) => {
                    solver.restore(self.root.clone());
                    solution.apply(solver);
                    return Ok(Stop::Solution);
                }
                Err(Stop::Exhausted) => self.threads = None,
                Err(stop) => return Ok(stop),
            }
            self.tree.skip();
        }
        match &mut self.place {
            Place::Dense(dense) => {
                if solver.profile().is_some() && dense.runs == 0 {
                    dense.report_work(solver);
                }
                let stop = share_and_explore(&mut self.tree, &mut **dense, interrupt, pause_at);
                dense.report_work(solver);
                if stop == Ok(Stop::Solution) && !self.tree.strategy.only_counts {
                    solver.restore(self.root.clone());
                    dense.write_back(solver);
                }
                stop
            }
            Place::Persistent(history) => {
                solver.restore(history.paused.take().unwrap_or_else(|| self.root.clone()));
                let stop = share_and_explore(
                    &mut self.tree,
                    &mut Persistent { solver, history },
                    interrupt,
                    pause_at,
                );
                history.paused = Some(solver.store().clone());
                if stop == Ok(Stop::Solution) {
                    solver.assignments.extend_from_slice(&history.assignments);
                }
                stop
            }
        }
    }

    fn work(&self) -> usize {
        if let Place::Persistent(history) = &self.place {
            history.work
        } else {
            0
        }
    }

    /// Hands the stage to threads. If that cannot be done, the tree explores it again alone.
    fn fork(&mut self, interrupt: &AtomicBool) {
        self.try_dense(usize::MAX);
        let per_thread = self.tree.parameters.search.subproblems_per_thread;
        let cuts = per_thread
            .saturating_mul(self.tree.strategy.threads)
            .min(MOST_CUTS);
        if let Place::Dense(dense) = &mut self.place {
            let partition = self.tree.partition.clone().or_else(|| {
                Partition::new(&mut **dense, &self.tree.brancher, cuts, None, interrupt)
            });
            self.threads =
                partition.and_then(|partition| Threads::start(&self.tree, dense, &partition));
        }
        match self.tree.strategy.only_counts {
            true => self.count = 0,
            false => self.repeats = self.tree.given,
        }
    }

    /// The value of the first objective in the best solution so far, and of each labelled variable
    /// that was open at the start.
    pub fn best(&self) -> Option<(&Int, impl Iterator<Item = (Var, &Int)>)> {
        self.best.as_ref().map(|(cost, values)| {
            (
                cost,
                self.vars[..self.tree.brancher.shown]
                    .iter()
                    .copied()
                    .zip(values),
            )
        })
    }

    /// Roughly the share that is done of the proof of an optimum, or of the enumeration.
    pub fn progress(&self) -> f32 {
        self.threads
            .as_ref()
            .map_or_else(|| self.tree.progress(), Threads::progress)
    }

    /// Whether it is already known that no solution is left.
    pub fn is_exhausted(&self) -> bool {
        self.threads.is_none() && self.tree.is_exhausted()
    }

    pub fn statistics(&self) -> Statistics {
        self.tree.statistics
    }

    /// Moves to a dense copy if `budget` pays for one. If it does not, the next try has twice as
    /// much, so the tries that fail cost no more than the one that succeeds.
    fn try_dense(&mut self, budget: usize) {
        let Place::Persistent(history) = &mut self.place else {
            return;
        };
        let roots: Vec<Var> = self.tree.roots().map(|var| *var).collect();
        history.allowance = usize::MAX;
        let parameters = self.tree.parameters.search;
        match Dense::copy(&self.root, &roots, budget, &parameters) {
            // The replay can fail only where the store cut propagation short, and the copy did not.
            Ok(mut dense) => {
                if history.replay(&mut dense).is_ok() {
                    self.tree.roots().for_each(|var| *var = dense.local(*var));
                    self.tree.brancher.renumber();
                    dense.interrupt = self.interrupt.clone();
                    self.place = Place::Dense(Box::new(dense));
                }
            }
            Err(Refusal::OverBudget) => {
                history.allowance = (budget / parameters.copy_steps_per_run).saturating_mul(2);
            }
            Err(Refusal::Unsupported) => {}
        }
    }
}

/// Cuts the root into subproblems first, if the search is of one shard.
fn share_and_explore(
    tree: &mut Tree,
    work: &mut impl Workspace,
    interrupt: &AtomicBool,
    pause_at: Option<Instant>,
) -> Result<Stop, SearchError> {
    if let Some(shard) = tree
        .strategy
        .shard
        .filter(|_| tree.partition.is_none() && !tree.is_exhausted())
    {
        let cuts = shard.count.saturating_mul(CUTS_PER_SHARD).min(MOST_CUTS);
        tree.partition = Some(
            Partition::new(work, &tree.brancher, cuts, Some(shard), interrupt)
                .ok_or(SearchError::Interrupted)?,
        );
    }
    tree.explore(work, interrupt, pause_at)
}
