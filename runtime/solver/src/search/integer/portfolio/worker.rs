//! A worker: a learner, and the subsolver that sets up its runs.

use std::sync::Arc;

use super::super::brancher::Brancher;
use super::Model;
use super::run::{End, Run};
use super::shared::{Shared, Solution};
use crate::learning::{Learner, State};

/// What a subsolver works with.
pub(super) struct Context {
    pub learner: Learner,
    pub brancher: Brancher,
    pub model: Arc<Model>,
    pub rng: fastrand::Rng,
    /// The best solution that this worker knows of.
    pub best: Option<Arc<Solution>>,
    /// By how much the current run has improved the upper bound.
    pub gain: f64,
}

/// A subsolver's share of its thread, where that of complete search is 1.
pub(super) struct TimeShare {
    /// While it improves the solution or the bound.
    pub improving: f64,
    /// After it has long done neither.
    pub stalled: f64,
}

/// A way to search, as a sequence of runs.
pub(super) trait Subsolver: Send {
    /// The learner is at the fixpoint of its root. None where the subsolver has only added to the
    /// root, or has nothing to do yet.
    fn next_run(&mut self, cx: &mut Context) -> Option<Run>;

    /// The learner is where the run ended.
    fn finish_run(&mut self, run: &Run, end: End, cx: &mut Context);

    /// Says whether a run that has found a better solution goes on from where it is.
    fn continue_run(&mut self, _run: &mut Run, _cx: &mut Context) -> bool {
        false
    }

    fn time_share(&self, cx: &Context) -> TimeShare;

    /// Whether it wants solutions as good as the best, and not only better ones.
    fn accepts_ties(&self) -> bool {
        false
    }

    /// Values to try first, by the positions of the brancher's variables.
    fn hint(&mut self, _values: Vec<(usize, i64)>) {}
}

pub(super) struct Worker {
    pub number: usize,
    pub context: Context,
    subsolver: Box<dyn Subsolver>,
    run: Option<Run>,
    clauses_read: usize,
    /// The conflicts and decisions that it has reported.
    reported: [u64; 2],
    /// Its work at the start, and when it last found a better solution or a much better bound.
    first_work: u64,
    improved_at: u64,
}

impl Context {
    /// `number` sets its random choices apart from those of other workers.
    pub fn new(number: usize, learner: Learner, brancher: Brancher, model: Arc<Model>) -> Context {
        let rng = fastrand::Rng::with_seed(model.seed.wrapping_add(number as u64));
        Context {
            learner,
            brancher,
            model,
            rng,
            best: None,
            gain: 0.0,
        }
    }
}

impl Worker {
    pub fn new(
        number: usize,
        mut learner: Learner,
        brancher: Brancher,
        model: &Arc<Model>,
        subsolver: Box<dyn Subsolver>,
    ) -> Worker {
        learner.export_length = model.parameters.portfolio.shared_clause_length;
        Worker {
            number,
            subsolver,
            run: None,
            clauses_read: 0,
            reported: [learner.conflicts, learner.decisions],
            first_work: learner.trail.work,
            improved_at: learner.trail.work,
            context: Context::new(number, learner, brancher, model.clone()),
        }
    }

    pub fn work(&self) -> u64 {
        self.context.learner.trail.work
    }

    pub fn work_since_start(&self) -> u64 {
        self.work() - self.first_work
    }

    /// Moves from the subsolver's improving share to its stalled one as the work since the last improvement grows.
    pub fn time_share(&self) -> f64 {
        let TimeShare { improving, stalled } = self.subsolver.time_share(&self.context);
        let stall_work = self.context.model.parameters.portfolio.stall_work;
        let since_start = |work: u64| (work - self.first_work) as f64 + stall_work;
        let recency = since_start(self.improved_at) / since_start(self.work());
        stalled + (improving - stalled) * recency * recency
    }

    /// Ends the current run.
    pub fn restart(&mut self) {
        self.run = None;
        self.context.learner.backtrack(0);
    }

    /// Passes values to the subsolver for its next run, and ends a run that would never restart.
    pub fn hint(&mut self, values: Vec<(usize, i64)>) {
        if self
            .run
            .as_ref()
            .is_some_and(|run| run.conflict_limit == u64::MAX)
        {
            self.restart();
        }
        self.subsolver.hint(values);
    }

    /// Works until its count reaches `limit`, it finds a better solution, or the portfolio is finished.
    pub fn work_until(&mut self, limit: u64, shared: &Shared) {
        while self.work() < limit && !shared.is_finished() {
            let Some(mut run) = self.run.take().or_else(|| self.next_run(shared, limit)) else {
                continue;
            };
            let Some(end) = run.advance(&mut self.context, limit) else {
                self.run = Some(run);
                break;
            };
            let gain = if end == End::Solved {
                self.submit(shared)
            } else {
                0
            };
            self.context.gain += gain as f64;
            if gain > 0 && self.subsolver.continue_run(&mut run, &mut self.context) {
                self.run = Some(run);
            } else {
                self.subsolver.finish_run(&run, end, &mut self.context);
                self.context.learner.backtrack(0);
                self.context.gain = 0.0;
            }
            if gain > 0 {
                self.improved_at = self.work();
                break;
            }
        }
        self.report(shared);
    }

    fn submit(&mut self, shared: &Shared) -> i64 {
        let (mut values, model) = (self.context.learner.trail.values(), &self.context.model);
        values.truncate(model.variable_count());
        let cost = model.cost.map_or(0, |cost| cost.value_in(&values));
        let solution = Arc::new(Solution { cost, values });
        let gain = shared.lock().add_solution(&solution);
        if model.cost.is_none() {
            shared.finish();
        }
        self.adopt(solution);
        gain
    }

    fn adopt(&mut self, solution: Arc<Solution>) {
        let cx = &mut self.context;
        if cx.brancher.weights.is_some() {
            cx.brancher.follow(&cx.model.values_of(&solution.values));
        }
        cx.best = Some(solution);
    }

    fn next_run(&mut self, shared: &Shared, limit: u64) -> Option<Run> {
        self.import(shared);
        self.context.learner.trail.work += 100;
        let state = self.context.learner.propagate_and_learn(limit);
        match state {
            State::Refuted => shared.finish(),
            State::Paused | State::Fixpoint => self.export_bound(shared),
        }
        (state == State::Fixpoint).then(|| self.subsolver.next_run(&mut self.context))?
    }

    /// Adds what the other workers have found to the root.
    fn import(&mut self, shared: &Shared) {
        let results = shared.lock();
        let known = self.context.best.as_ref().map_or(i64::MAX, |it| it.cost);
        if let Some(best) = results.best.as_ref().filter(|best| best.cost < known) {
            self.adopt(best.clone());
        }
        let (cx, accepts_ties) = (&mut self.context, self.subsolver.accepts_ties());
        let most = match accepts_ties {
            true => cx.best.as_ref().map(|best| best.cost),
            false => results.upper_bound.map(|bound| bound - 1),
        };
        if let Some((cost, most)) = cx.model.cost.zip(most) {
            cx.learner.restrict(&[cost.at_most(most)]);
        }
        if let Some((cost, least)) = cx.model.cost.zip(results.proved_bound()) {
            cx.learner.add_clause(&[cost.at_least(least)]);
        }
        // A shared clause may rest on the demand for a better solution.
        if !accepts_ties {
            for clause in results.new_clauses(self.number, &mut self.clauses_read) {
                cx.learner.import(clause);
            }
        }
    }

    fn export_bound(&mut self, shared: &Shared) {
        let Some(cost) = self.context.model.cost else {
            return;
        };
        let (trail, mut results) = (&self.context.learner.trail, shared.lock());
        let bound = trail.min(cost);
        let old = results.lower_bound.unwrap_or(bound);
        let gap = results.upper_bound.unwrap_or(trail.max(cost)) - old;
        if bound > old && (bound - old) * 100 >= gap {
            self.improved_at = trail.work;
        }
        results.lower_bound = Some(bound.max(old));
        if results.upper_bound.is_some_and(|upper| bound >= upper) {
            shared.finish();
        }
    }

    /// Shares its new short clauses, and its statistics.
    pub fn report(&mut self, shared: &Shared) {
        let (Context { learner, model, .. }, mut results) = (&mut self.context, shared.lock());
        for clause in learner.exports.drain(..) {
            if clause
                .iter()
                .all(|lit| lit.var().variable() < model.variable_count())
            {
                results.add_clause(
                    self.number,
                    clause,
                    model.parameters.portfolio.shared_clauses,
                );
            }
        }
        let now = [learner.conflicts, learner.decisions];
        let [conflicts, decisions] = std::mem::replace(&mut self.reported, now);
        results.statistics.nodes += learner.decisions - decisions;
        results.statistics.failures += learner.conflicts - conflicts;
        results.statistics.conflicts += learner.conflicts - conflicts;
    }
}
