//! A portfolio of searches that learn. Its subsolvers are complete search, with and without a linear
//! relaxation, core-guided search, large neighbourhood search and local search. Each has a worker
//! with a learner of its own, and they share solutions, bounds and short clauses.

mod complete;
mod cores;
mod lns;
mod local;
mod model;
mod neighbourhoods;
mod run;
mod scheduler;
mod shared;
#[cfg(test)]
mod tests;
mod unsat_core;
mod worker;

use std::sync::Arc;
use std::thread::JoinHandle;

use super::brancher::Brancher;
use super::{Learning, Statistics, Strategy};
use crate::learning::{Learner, State};
use crate::model::Var;
use crate::number::interval::Interval;
use crate::number::{Int, Number};
use crate::parameters::Parameters;
use crate::problem::{Direction, Objective, Problem, Violation};
use crate::store::Store;
use complete::CompleteSearch;
use model::Model;
use run::{End, Policy, Run};
use scheduler::{Role, Scheduler};
use shared::Shared;
pub use unsat_core::find_core;
use worker::{Subsolver, Worker};

/// The copies of the learner that all subsolvers of one thread need.
const COPIES_PER_THREAD: usize = 5;

/// A stage of a search, in the store's variables.
pub(super) struct Stage<'a> {
    pub store: &'a Store,
    /// The problem that the store was loaded from.
    pub loaded: Option<&'a Arc<Problem>>,
    pub parameters: &'a Arc<Parameters>,
    /// Those of the brancher.
    pub vars: &'a [Var],
    /// Each objective, with the bounds that it has in this stage.
    pub objectives: Vec<(Objective, Interval<Int>)>,
    /// The one that is being optimised.
    pub optimising: Option<usize>,
}

/// Whether a node of the search tree has a solution.
pub(super) enum Feasibility {
    /// The values of the brancher's variables in a solution.
    Feasible(Vec<Int>),
    Infeasible,
    Unknown,
}

pub(super) struct Portfolio {
    model: Arc<Model>,
    shared: Arc<Shared>,
    /// That of the caller's thread.
    scheduler: Scheduler,
    threads: Vec<JoinHandle<()>>,
    feasibility_checks: u64,
}

impl Portfolio {
    /// None where a learner cannot hold the problem.
    pub fn new(stage: &Stage, brancher: &Brancher, strategy: &Strategy) -> Option<Portfolio> {
        let (model, learner) = Model::new(stage, brancher, strategy.seed)?;
        #[cfg(test)]
        let learner = learner.audited_if(stage.parameters.is_audited);
        let (model, shared) = (Arc::new(model), Arc::<Shared>::default());
        let is_fixed_search = strategy.learning == Learning::FixedSearch;
        let copies = (stage.parameters.portfolio.memory_megabytes << 20) / learner.bytes();
        let is_parallel = !is_fixed_search && copies >= COPIES_PER_THREAD && strategy.is_adaptive();
        let thread_count = if is_parallel { strategy.threads } else { 1 };
        let scheduler = |thread: usize, learner: Learner| {
            let (mut complete, mut roles) = match is_fixed_search {
                true => (
                    CompleteSearch::fixed(strategy.restarts.is_some()),
                    Vec::new(),
                ),
                false => (
                    CompleteSearch::free(thread),
                    roles(thread, thread_count, copies),
                ),
            };
            roles.retain(|&role| model.cost.is_some() || role == Role::LocalSearch);
            let hints = brancher
                .hints()
                .map(|(at, value)| (at, i64::from_int(value)));
            complete.hint(hints.collect());
            let (number, brancher) = (8 * thread, brancher.by_position());
            Scheduler::new(
                Worker::new(number, learner, brancher, &model, Box::new(complete)),
                roles,
            )
        };
        let spawn = |thread| {
            let (mut scheduler, shared) = (scheduler(thread, learner.clone()), shared.clone());
            let work = move || {
                while !shared.is_finished() && !scheduler.is_trail_too_long() {
                    scheduler.run_slice(&shared);
                }
            };
            std::thread::Builder::new().spawn(work).ok()
        };
        let threads = (1..thread_count).map_while(spawn).collect();
        Some(Portfolio {
            scheduler: scheduler(0, learner),
            model,
            shared,
            threads,
            feasibility_checks: 0,
        })
    }

    /// Works for a few milliseconds at most, and returns how much work that was.
    pub fn run_slice(&mut self) -> u64 {
        self.scheduler.run_slice(&self.shared)
    }

    /// Whether the best solution is optimal or, without an objective, a solution is found or none exists.
    pub fn is_finished(&self) -> bool {
        self.shared.is_finished()
    }

    /// Whether it must be given up, since its propagation does not end.
    pub fn is_trail_too_long(&self) -> bool {
        self.scheduler.is_trail_too_long()
    }

    fn direction(&self) -> Direction {
        self.model
            .problem
            .objective
            .map_or(Direction::Minimize, |it| it.direction)
    }

    /// The objective and the variables of its best solution, if that beats `known`.
    pub fn solution_beating(
        &self,
        known: Option<&Int>,
    ) -> Result<Option<(Int, Vec<Int>)>, Violation> {
        let known = known.map_or(i64::MAX, |it| self.direction().signed(i64::from_int(it)));
        let Some(best) = self
            .shared
            .lock()
            .best
            .clone()
            .filter(|best| best.cost < known)
        else {
            return Ok(None);
        };
        let values = self.model.checked_values_of(&best.values)?;
        Ok(Some((self.direction().signed(best.cost).into(), values)))
    }

    /// Takes in a solution of depth-first search, and says whether it is the best so far.
    pub fn add_solution(&mut self, objective: &Int, values: &[Int]) -> bool {
        let cost = self.direction().signed(i64::from_int(objective));
        let is_best = self.shared.lock().lower_upper_bound(cost) > 0;
        if is_best {
            let decisions = values.iter().map(i64::from_int).take(self.model.decisions);
            self.scheduler
                .complete_search()
                .hint(decisions.enumerate().collect());
        }
        is_best
    }

    /// A value that the objective cannot beat.
    pub fn bound(&self) -> Option<Int> {
        Some(
            self.direction()
                .signed(self.shared.lock().proved_bound()?)
                .into(),
        )
    }

    pub fn take_statistics(&mut self) -> Statistics {
        std::mem::take(&mut self.shared.lock().statistics)
    }

    /// Looks for a solution in which the brancher's variables keep within `bounds`, until the next
    /// restart or for so much work. Also returns the work that it took.
    pub fn check_feasibility(
        &mut self,
        bounds: &[Interval<i64>],
        work: u64,
    ) -> Result<(Feasibility, u64), Violation> {
        let worker = self.scheduler.complete_search();
        worker.restart();
        let (before, cx) = (worker.work(), &mut worker.context);
        let end = match cx.learner.propagate_and_learn(before + work) {
            State::Refuted => Some(End::Refuted),
            State::Paused => None,
            State::Fixpoint => {
                self.feasibility_checks += 1;
                let policy = match self.feasibility_checks % 3 {
                    0 => Policy::Brancher,
                    _ => Policy::Activity,
                };
                let mut run = Run::under_assumptions(cx, policy, self.feasibility_checks);
                for (view, bounds) in self.model.views.iter().zip(bounds) {
                    let lits = [view.at_least(bounds.min), view.at_most(bounds.max)];
                    run.assumptions
                        .extend(lits.iter().filter(|&&lit| !cx.learner.trail.is_true(lit)));
                }
                run.advance(cx, before + work)
            }
        };
        let feasibility = match end {
            Some(End::Solved) => {
                Feasibility::Feasible(self.model.checked_values_of(&cx.learner.trail.values())?)
            }
            Some(End::FailedAssumption(_) | End::Refuted) => Feasibility::Infeasible,
            Some(End::FailedPreferences | End::Limit) | None => Feasibility::Unknown,
        };
        worker.report(&self.shared);
        Ok((feasibility, worker.work() - before + bounds.len() as u64))
    }
}

/// The subsolvers that a thread has beside complete search, where memory allows so many learners.
fn roles(thread: usize, thread_count: usize, copies: usize) -> Vec<Role> {
    use Role::{Cores, Lns, LocalSearch, Relaxation};
    match (thread, thread_count) {
        _ if copies < 2 => vec![],
        _ if copies < COPIES_PER_THREAD => vec![Lns],
        (_, ..=1) => vec![Lns, Cores, Relaxation, LocalSearch],
        (0, _) => vec![Cores, LocalSearch],
        (1, _) => vec![Lns, Relaxation],
        _ => vec![Lns],
    }
}

impl Drop for Portfolio {
    fn drop(&mut self) {
        self.shared.finish();
        self.threads
            .drain(..)
            .for_each(|thread| drop(thread.join()));
    }
}
