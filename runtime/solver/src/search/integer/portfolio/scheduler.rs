//! Shares one thread among workers, by stride scheduling: the next time slice goes to the worker
//! that has done the least work for its time share. Work is counted, so that a run repeats exactly.

use super::complete::CompleteSearch;
use super::cores::CoreGuided;
use super::lns::Lns;
use super::local::LocalSearch;
use super::shared::Shared;
use super::worker::{Subsolver, Worker};
use crate::learning::{Learner, State};

/// A subsolver that starts once it can be of use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Lns,
    Cores,
    Relaxation,
    LocalSearch,
}

pub(super) struct Scheduler {
    /// The first is a complete search. Each has its work so far, divided by its time shares.
    workers: Vec<(Worker, f64)>,
    /// The subsolvers that are yet to start, and a learner that has learned nothing, for them to copy.
    waiting: Vec<Role>,
    blank: Option<Learner>,
}

impl Scheduler {
    pub fn new(first: Worker, waiting: Vec<Role>) -> Scheduler {
        let is_copied = waiting.iter().any(|&role| role != Role::LocalSearch);
        let blank = is_copied.then(|| first.context.learner.clone());
        Scheduler {
            workers: vec![(first, 0.0)],
            waiting,
            blank,
        }
    }

    pub fn complete_search(&mut self) -> &mut Worker {
        &mut self.workers[0].0
    }

    fn can_start(&self, role: Role, shared: &Shared) -> bool {
        let (first, model) = (&self.workers[0].0, &self.workers[0].0.context.model);
        let (work, local) = (first.work_since_start(), model.parameters.local);
        let is_hard = work >= model.parameters.portfolio.head_start_work;
        match role {
            Role::Lns => is_hard && shared.lock().best.is_some(),
            Role::Cores | Role::Relaxation => is_hard,
            Role::LocalSearch => {
                work >= local.start_work
                    + local.start_work_per_variable * model.variable_count() as u64
            }
        }
    }

    /// None where the subsolver does not suit the problem.
    fn start(&mut self, role: Role) -> Option<Worker> {
        let (first, model) = (&self.workers[0].0, &self.workers[0].0.context.model);
        let is_last_copy = self.waiting.iter().all(|&it| it == Role::LocalSearch);
        let mut learner = match role {
            Role::LocalSearch => first.context.learner.clone(),
            _ if is_last_copy => self.blank.take()?,
            _ => self.blank.clone()?,
        };
        learner.backtrack(0);
        let subsolver: Box<dyn Subsolver> = match role {
            Role::Lns => Box::new(Lns::new(model, &learner.trail)),
            Role::Cores => Box::new(CoreGuided::new(
                model.encoding.objective.as_ref()?,
                model.parameters.cores,
                &mut learner,
            )),
            Role::Relaxation => {
                let limit = learner.trail.work + model.parameters.lp.root_work;
                let is_relaxed = learner.propagate_and_learn(limit) == State::Fixpoint
                    && model
                        .encoding
                        .relax(&model.problem, &mut learner, model.parameters.lp);
                Box::new(is_relaxed.then(CompleteSearch::with_relaxation)?)
            }
            Role::LocalSearch => Box::new(LocalSearch::new(model)?),
        };
        let number = first.number + 1 + role as usize;
        let brancher = first.context.brancher.clone();
        Some(Worker::new(number, learner, brancher, model, subsolver))
    }

    /// Gives one worker a time slice, and returns how much work that was.
    pub fn run_slice(&mut self, shared: &Shared) -> u64 {
        if let Some(at) = self
            .waiting
            .iter()
            .position(|&it| self.can_start(it, shared))
        {
            let (role, pass) = (self.waiting.remove(at), self.workers[0].1);
            let started = self.start(role);
            self.workers.extend(started.map(|worker| (worker, pass)));
        }
        let next = self.workers.iter_mut().min_by(|a, b| a.1.total_cmp(&b.1));
        let (worker, pass) = next.expect("there is a complete search");
        let before = worker.work();
        worker.work_until(
            before + worker.context.model.parameters.portfolio.slice_work,
            shared,
        );
        *pass += (worker.work() - before) as f64 / worker.time_share();
        worker.work() - before
    }

    pub fn is_trail_too_long(&self) -> bool {
        self.workers
            .iter()
            .any(|(it, _)| it.context.learner.is_trail_too_long())
    }
}
