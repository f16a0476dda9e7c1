//! Complete search. It restarts by Luby's sequence, and shares its runs among several branching
//! policies. While solutions come easily, it assumes ever larger improvements of the objective.

use super::super::restarts::luby;
use super::run::{End, Policy, Run};
use super::worker::{Context, Subsolver, TimeShare};
use crate::learning::{SignedVar, State};

/// A branching policy, and its part of the work.
struct Mode {
    policy: Policy,
    /// Whether the values of the best solution are tried first, and not the saved phases.
    follows_best: bool,
    share: f64,
    /// Its work so far, divided by its share.
    pass: f64,
    runs: u64,
}

pub(super) struct CompleteSearch {
    modes: Vec<Mode>,
    /// The mode of the current run, and the work at its start.
    current: (usize, u64),
    restarts: bool,
    /// How much better than the best it asks the next solution to be.
    step: i64,
    average_gain: f64,
    hint: Vec<(usize, i64)>,
    /// The next variable to probe, and the work from which the wait for that is counted.
    probing: (usize, u64),
}

impl CompleteSearch {
    fn new(modes: &[(Policy, bool, f64)]) -> CompleteSearch {
        let mode = |&(policy, follows_best, share)| Mode {
            policy,
            follows_best,
            share,
            pass: 0.0,
            runs: 0,
        };
        CompleteSearch {
            modes: modes.iter().map(mode).collect(),
            current: (0, 0),
            restarts: true,
            step: 1,
            average_gain: 1.0,
            hint: Vec::new(),
            probing: (1, 0),
        }
    }

    /// Each thread favours another policy.
    pub fn free(thread: usize) -> CompleteSearch {
        let shares = [[1.0, 2.0, 1.0], [0.2, 1.0, 3.0], [3.0, 1.0, 0.2]][thread % 3];
        CompleteSearch::new(&[
            (Policy::Brancher, false, shares[0]),
            (Policy::Activity, true, shares[1]),
            (Policy::Activity, false, shares[2]),
            (Policy::Greedy, true, 0.3),
        ])
    }

    /// For a learner with a relaxation, whose solution gives the phases.
    pub fn with_relaxation() -> CompleteSearch {
        CompleteSearch::new(&[
            (Policy::Relaxation, false, 1.0),
            (Policy::Activity, false, 1.0),
            (Policy::Brancher, false, 0.3),
        ])
    }

    /// Makes only the brancher's decisions.
    pub fn fixed(restarts: bool) -> CompleteSearch {
        CompleteSearch {
            restarts,
            ..CompleteSearch::new(&[(Policy::Brancher, false, 1.0)])
        }
    }

    /// Failed literal probing: tries each bound of some variables, and learns from those that fail.
    fn probe(&mut self, cx: &mut Context) {
        let (learner, next) = (&mut cx.learner, &mut self.probing.0);
        let limit = learner.trail.work + cx.model.parameters.portfolio.probing_work;
        let phases = learner.phases().to_vec();
        while *next < learner.trail.variable_count() && learner.trail.work < limit {
            for var in [SignedVar::of(*next), -SignedVar::of(*next)] {
                if learner.propagate_and_learn(limit) == State::Fixpoint
                    && !learner.trail.is_fixed(var)
                {
                    learner.decide(var.at_most(learner.trail.min(var)));
                    learner.propagate_and_learn(limit);
                    learner.backtrack(0);
                }
            }
            *next += 1;
        }
        learner.set_phases(&phases);
        self.probing = match *next == learner.trail.variable_count() {
            true => (1, 4 * limit),
            false => (*next, limit),
        };
    }
}

impl Subsolver for CompleteSearch {
    fn next_run(&mut self, cx: &mut Context) -> Option<Run> {
        let (work, parameters) = (cx.learner.trail.work, cx.model.parameters.portfolio);
        if cx.learner.relaxation.is_none()
            && work >= self.probing.1 + parameters.probing_interval_work
        {
            self.probe(cx);
            return None;
        }
        if cx.model.terms.len() < 2 {
            self.modes.retain(|mode| mode.policy != Policy::Greedy);
        }
        let modes = self.modes.iter_mut().enumerate();
        let (index, mode) = modes.min_by(|a, b| a.1.pass.total_cmp(&b.1.pass))?;
        self.current = (index, work);
        mode.runs += 1;
        let conflicts = match self.restarts || self.step > 1 {
            true => parameters.restart_conflicts * luby(mode.runs),
            false => u64::MAX,
        };
        let mut run =
            Run::new(&cx.learner, mode.policy, conflicts).with_terms(&cx.model, &mut cx.rng);
        run.target = cx.best.clone().filter(|_| mode.follows_best);
        if self.restarts {
            cx.brancher.reshuffle();
        }
        if mode.policy == Policy::Greedy {
            return Some(run);
        }
        for (position, value) in self.hint.drain(..) {
            let view = cx.model.views[position];
            run.preferences
                .extend([view.at_least(value), view.at_most(value)]);
        }
        if let Some(cost) = cx.model.cost.filter(|_| self.step > 1) {
            let (min, max) = (cx.learner.trail.min(cost), cx.learner.trail.max(cost));
            self.step = self.step.min((max - min) / 2 + 1);
            run.assumptions.push(cost.at_most(max + 1 - self.step));
        }
        Some(run)
    }

    fn finish_run(&mut self, run: &Run, end: End, cx: &mut Context) {
        let (mode, trail) = (&mut self.modes[self.current.0], &cx.learner.trail);
        // A mode that gains much more than usual runs again at once.
        if cx.gain <= 2.0 * self.average_gain {
            mode.pass += (trail.work - self.current.1) as f64 / mode.share;
        }
        if cx.gain > 0.0 {
            self.average_gain += (cx.gain - self.average_gain) / 4.0;
        }
        let was_easy = run.conflicts(&cx.learner) < cx.model.parameters.portfolio.restart_conflicts;
        self.step = match (end, cx.model.cost) {
            (End::Solved, Some(cost)) if was_easy => {
                let gain = trail.root_max(cost) + 1 - trail.min(cost);
                (2 * gain).min(4 * self.step)
            }
            (End::Solved | End::FailedAssumption(_), _) => self.step,
            _ => (self.step / 8).max(1),
        };
    }

    /// With a relaxation, the share grows with the part of the conflicts that the relaxation finds.
    fn time_share(&self, cx: &Context) -> TimeShare {
        let (improving, stalled) = cx.learner.relaxation.as_ref().map_or((1.0, 1.0), |lp| {
            let part = lp.conflicts as f64 / (cx.learner.conflicts + 20) as f64;
            (0.4 + part, 0.03 + 0.8 * part * part)
        });
        TimeShare { improving, stalled }
    }

    fn hint(&mut self, values: Vec<(usize, i64)>) {
        self.hint = values;
    }
}
