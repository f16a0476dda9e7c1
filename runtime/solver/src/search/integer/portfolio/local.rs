//! Local search as a subsolver. A run of the learner extends each of its solutions to all variables.

use super::super::local::{Annealing, Network};
use super::Model;
use super::run::{End, Policy, Run};
use super::worker::{Context, Subsolver, TimeShare};

pub(super) struct LocalSearch {
    annealing: Annealing,
    has_imported: bool,
    /// Whether it has ever improved the portfolio's best solution.
    has_improved: bool,
}

impl LocalSearch {
    /// None where local search has no chance.
    pub fn new(model: &Model) -> Option<LocalSearch> {
        let network = Network::new(&model.problem, &model.shown, model.decisions)?;
        let annealing = Annealing::new(network, model.seed, model.parameters.local);
        Some(LocalSearch {
            annealing,
            has_imported: false,
            has_improved: false,
        })
    }
}

impl Subsolver for LocalSearch {
    fn next_run(&mut self, cx: &mut Context) -> Option<Run> {
        let (annealing, model) = (&mut self.annealing, &cx.model);
        // Where it has no solution of its own, that of another subsolver is the best start.
        if let Some(best) = cx
            .best
            .as_ref()
            .filter(|_| !annealing.has_solution() && !self.has_imported)
        {
            annealing.start_from(model.views.iter().map(|view| view.value_in(&best.values)));
            self.has_imported = true;
        }
        let (before, to_beat) = (annealing.work(), cx.best.as_ref().map(|best| best.cost));
        let found = annealing.run(
            model.parameters.portfolio.slice_work,
            to_beat.unwrap_or(i64::MAX),
        );
        cx.learner.trail.work += annealing.work() - before;
        let conflicts = model.parameters.local.completing_conflicts;
        let mut run = Run::new(&cx.learner, Policy::Activity, conflicts);
        for (view, value) in model.views.iter().zip(found?) {
            run.preferences
                .extend([view.at_least(value), view.at_most(value)]);
        }
        Some(run)
    }

    fn finish_run(&mut self, _: &Run, _: End, cx: &mut Context) {
        self.has_improved |= cx.gain > 0.0;
    }

    fn time_share(&self, cx: &Context) -> TimeShare {
        let local = &cx.model.parameters.local;
        let (improving, stalled) = match self.has_improved {
            true => (local.share, local.stalled_share),
            false => (local.trial_share, local.stalled_trial_share),
        };
        TimeShare { improving, stalled }
    }

    fn accepts_ties(&self) -> bool {
        true
    }
}
