//! Runs a whole search in the solver, and hands each solution to the machine.

use std::time::Instant;

use tauten_engine::{Attempt, Build, Exception, Machine, Result, Solved, Term};
use tauten_solver::{Domain, Event, Objective, Phase, Search, SearchError, Strategy, Var};

use super::options::{Group, Options};
use super::{LastBound, SearchDefaults, SearchTotals, deadline};
use crate::Console;
use crate::fd::Operand;
use crate::fd::progress::{Progress, ProgressLine};
use crate::system::host::{Unproved, offer_best};

pub(super) struct Labeling {
    search: Search,
    deadline: Option<Instant>,
    progress: Option<Progress>,
    solutions: u64,
    has_objective: bool,
    only_counts: bool,
    gives_bound: bool,
}

fn strategy(m: &mut Machine, options: &Options, objectives: &[Term]) -> Result<Strategy> {
    let phase = |group: &Group| Phase {
        vars: solver_vars(m, group),
        heuristic: group.heuristic,
    };
    let hint = |&(var, value)| m.heap.solver_var(var).zip(m.heap.int(value));
    let mut strategy = Strategy {
        phases: options.phases.iter().map(phase).collect(),
        heuristic: options.rest.heuristic,
        hint: options.hint.iter().filter_map(hint).collect(),
        seed: options.seed,
        gap: options.gap,
        restarts: options.restarts,
        only_optimal: options.only_optimal || options.optimises,
        shows_improvements: options.on_solution.is_some(),
        threads: options
            .threads
            .unwrap_or(m.state::<SearchDefaults>().threads),
        is_unordered: options.is_unordered,
        shard: options.shard.filter(|shard| shard.count > 1),
        is_measured: m.state::<ProgressLine>().is_wanted,
        ..Strategy::default()
    };
    for (&(direction, _), &value) in options.objectives.iter().zip(objectives) {
        let var = Operand::var(m, value)?;
        strategy.objectives.push(Objective { var, direction });
    }
    Ok(strategy)
}

fn solver_vars(m: &Machine, group: &Group) -> Vec<Var> {
    group
        .vars
        .iter()
        .filter_map(|&term| m.heap.solver_var(term))
        .collect()
}

impl Labeling {
    /// `objectives` are the variables that stand for those of the options.
    pub fn new(
        m: &mut Machine,
        options: &Options,
        objectives: &[Term],
        deadline: Option<Instant>,
        only_counts: bool,
    ) -> Result<Labeling> {
        let strategy = Strategy {
            only_counts,
            ..strategy(m, options, objectives)?
        };
        let (vars, progress) = (
            solver_vars(m, &options.rest),
            strategy.is_measured.then(Progress::new),
        );
        let has_objective = !strategy.objectives.is_empty();
        let search = Search::new(m.solver(), vars, strategy)
            .map_err(|error| Exception::instantiation().because(error.to_string()))?;
        Ok(Labeling {
            search,
            deadline,
            progress,
            solutions: 0,
            has_objective,
            gives_bound: options.bound.is_some(),
            only_counts,
        })
    }

    /// Binds the variables as the best solution so far does.
    fn take_best(&self, m: &mut Machine) -> Solved {
        let Some((_, values)) = self.search.best() else {
            return Ok(false);
        };
        for (var, value) in values {
            if m.solver()
                .restrict(var, &Domain::singleton(value.clone()))
                .is_err()
            {
                return Ok(false);
            }
        }
        m.propagate()
    }

    /// Lets the user see the best solution of an optimisation that `stop` ends before its answer.
    pub fn offer_best(&self, m: &mut Machine, stop: Exception, vars: Term) -> Exception {
        let Some((objective, _)) = self.search.best().filter(|_| self.solutions == 0) else {
            return stop;
        };
        offer_best(m, stop, |m| {
            let bound = self.search.bound().filter(|bound| bound.to_big().is_some());
            Ok(self.take_best(m)?.then(|| Unproved {
                objective: objective.clone().build(&mut m.heap),
                bound: bound.map(|bound| bound.build(&mut m.heap)),
                solution: vars,
            }))
        })
    }

    fn give_bound(&self, m: &mut Machine, bound: Term) -> Solved {
        match self.search.bound().filter(|_| self.gives_bound) {
            Some(value) => m.unify(bound, value),
            None => Ok(true),
        }
    }

    fn settle_for_best(
        &self,
        m: &mut Machine,
        [status, bound]: [Term; 2],
        reason: &str,
    ) -> Result<Attempt> {
        let solved = self.take_best(m)? && self.give_bound(m, bound)? && m.unify(status, reason)?;
        Ok(Attempt::Last(solved))
    }

    fn advance(&mut self, m: &mut Machine) -> Result<Event> {
        let (signals, before) = (m.signals().clone(), self.search.statistics());
        let pause_at = self
            .deadline
            .into_iter()
            .chain(self.progress.as_ref().map(Progress::due))
            .min();
        if let Some(deadline) = self.deadline {
            deadline::watch(m, deadline);
        }
        let event = self.search.advance(m.solver(), signals.flag(), pause_at);
        if self.deadline.is_some() {
            deadline::stop_watching(m)?;
        }
        let (totals, after) = (&mut m.state::<SearchTotals>().0, self.search.statistics());
        totals.nodes += after.nodes - before.nodes;
        totals.conflicts += after.conflicts - before.conflicts;
        totals.failures += after.failures - before.failures;
        if self.has_objective {
            m.state::<LastBound>().0 = self.search.bound();
        }
        match event {
            Err(SearchError::Interrupted) => m.check_signals().map(|()| Event::Pause),
            Err(error @ SearchError::WrongSolution(_)) => {
                Err(Exception::error("system_error", &[], None).because(error.to_string()))
            }
            event => event.map_err(|error| Exception::instantiation().because(error.to_string())),
        }
    }

    /// `status` is that of time_limit/2, or else receives the count, `observer` is the goal of
    /// on_solution/1, and `bound` the argument of bound/1.
    pub fn next(
        &mut self,
        m: &mut Machine,
        [status, observer, bound]: [Term; 3],
    ) -> Result<Attempt> {
        loop {
            if let Some(progress) = &mut self.progress {
                progress.update(m, &self.search, self.solutions + self.search.count)?;
            }
            match self.advance(m)? {
                Event::Solution => {
                    self.solutions += 1;
                    let solved = m.propagate()?
                        && self.give_bound(m, bound)?
                        && m.unify(
                            status,
                            if self.has_objective {
                                "optimal"
                            } else {
                                "complete"
                            },
                        )?;
                    return Ok(if self.search.is_exhausted() {
                        Attempt::Last(solved)
                    } else {
                        Attempt::More(solved)
                    });
                }
                Event::Exhausted => {
                    Console::clear_progress(m)?;
                    let solved = match self.only_counts {
                        true => m.unify(status, self.search.count as i64),
                        false => m.refute(),
                    };
                    return solved.map(Attempt::Last);
                }
                Event::Improvement => {
                    _ = m.tentatively(|m| Ok(self.take_best(m)? && m.once(observer)?))?
                }
                Event::NearEnough => return self.settle_for_best(m, [status, bound], "gap"),
                Event::Pause => {}
            }
            if self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
            {
                if self.solutions > 0 || self.search.best().is_none() {
                    return Err(Exception::throw(&mut m.heap, "$out_of_time".into()));
                }
                return self.settle_for_best(m, [status, bound], "timeout");
            }
        }
    }
}
