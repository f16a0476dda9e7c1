//! Large neighbourhood search: keeps most of the best solution, and searches the rest for a few
//! conflicts. A neighbourhood grows when it is searched to the end, and shrinks when it reaches its
//! limit. A bandit picks the neighbourhoods and branching policies that have gained most for their work.

use std::sync::Arc;

use super::Model;
use super::neighbourhoods::{Neighbourhood, Neighbourhoods};
use super::run::{End, Policy, Run};
use super::shared::Solution;
use super::worker::{Context, Subsolver, TimeShare};
use crate::learning::{IntView, Learner, Lit, Trail};
use crate::parameters::LnsParameters;

/// The ways to search a neighbourhood, and whether each tries the values of the best solution first.
const POLICIES: [(Policy, bool); 4] = [
    (Policy::Activity, true),
    (Policy::Activity, false),
    (Policy::Brancher, false),
    (Policy::Greedy, true),
];

/// Picks among arms by their recent gain for each unit of work, with noise.
struct Bandit {
    /// The gain and the work of each arm, which both decay.
    arms: Vec<(f64, f64)>,
    last: usize,
}

impl Bandit {
    fn new(count: usize) -> Bandit {
        let arms = vec![(1.0, 1.0); count];
        Bandit { arms, last: 0 }
    }

    fn pick(&mut self, rng: &mut fastrand::Rng, parameters: LnsParameters) -> usize {
        let floor = parameters.exploration * self.arms.iter().map(|arm| arm.0).sum::<f64>() + 0.01;
        let score = |&(gain, work): &(f64, f64)| (gain + floor) / work * (1.0 + rng.f64()).powi(3);
        let scores = self.arms.iter().map(score).enumerate();
        self.last = scores
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(0, |it| it.0);
        self.last
    }

    fn reward(&mut self, gain: f64, work: u64, decay: f64) {
        self.arms
            .iter_mut()
            .for_each(|arm| *arm = (arm.0 * decay, arm.1 * decay));
        self.arms[self.last].0 += gain;
        self.arms[self.last].1 += work as f64;
    }
}

pub(super) struct Lns {
    neighbourhoods: Neighbourhoods,
    /// Each kind of neighbourhood, with the share of the variables that it frees and its runs so far.
    kinds: Vec<(Neighbourhood, f64, u64)>,
    kind_bandit: Bandit,
    policy_bandit: Bandit,
    /// The work at the start of the current run.
    start_work: u64,
    /// The condition of the precedences that the last run kept.
    condition: Option<Lit>,
    runs_without_gain: u64,
}

impl Lns {
    pub fn new(model: &Model, trail: &Trail) -> Lns {
        let neighbourhoods = Neighbourhoods::new(model, trail);
        let size = model.parameters.lns.initial_size;
        let kinds = Vec::from_iter(neighbourhoods.available().map(|kind| (kind, size, 0)));
        let policies = POLICIES
            .iter()
            .filter(|it| it.0 != Policy::Greedy || model.terms.len() > 1);
        Lns {
            kind_bandit: Bandit::new(kinds.len()),
            policy_bandit: Bandit::new(policies.count()),
            neighbourhoods,
            kinds,
            start_work: 0,
            condition: None,
            runs_without_gain: 0,
        }
    }

    /// Makes a condition under which each pair of views stays in order.
    fn keep_in_order(&mut self, pairs: Vec<(IntView, IntView)>, learner: &mut Learner) -> Lit {
        let condition = learner.new_boolean();
        learner.trail.work += 40 * pairs.len() as u64;
        for (end, start) in pairs {
            learner.add_order(condition, end, start);
        }
        *self.condition.insert(condition)
    }
}

/// The literals that fix a view at its value in a solution.
fn fixing(view: IntView, solution: &Solution, learner: &Learner) -> [Lit; 2] {
    let value = view.value_in(&solution.values);
    match learner.find_equality(view, value) {
        Some(lit) => [lit, Lit::TRUE],
        None => [view.at_most(value), view.at_least(value)],
    }
}

impl Subsolver for Lns {
    fn next_run(&mut self, cx: &mut Context) -> Option<Run> {
        let (learner, model, rng) = (&mut cx.learner, &*cx.model, &mut cx.rng);
        if let Some(condition) = self.condition.take() {
            learner.deactivate(condition);
            return None;
        }
        let (best, cost, parameters) = (cx.best.as_ref()?, model.cost?, model.parameters.lns);
        let (kind, size, _) = self.kinds[self.kind_bandit.pick(rng, parameters)];
        let (policy, follows_best) = POLICIES[self.policy_bandit.pick(rng, parameters)];
        self.start_work = learner.trail.work;
        let mut fragment = self.neighbourhoods.draw(kind, size, &best.values, rng);
        learner.trail.work += fragment.work;

        let stalled = self.runs_without_gain;
        let conflicts = parameters.initial_conflicts * (1 + stalled / parameters.runs_per_increase);
        let mut run = Run::new(learner, policy, conflicts).with_terms(model, rng);
        run.work_limit = learner.trail.work + parameters.work_per_conflict * conflicts;
        run.target = follows_best.then(|| Arc::clone(best));
        let is_plateau_move = stalled > parameters.runs_before_plateau_moves
            && stalled.is_multiple_of(parameters.runs_per_plateau_move);
        if !is_plateau_move {
            run.assumptions.push(cost.at_most(best.cost - 1));
        }
        if !fragment.orders.is_empty() {
            run.assumptions
                .push(self.keep_in_order(fragment.orders, learner));
        }
        rng.shuffle(&mut fragment.fixed);
        for view in fragment.fixed {
            run.preferences.extend(fixing(view, best, learner));
        }
        // A solution that is only as good must differ in something.
        if is_plateau_move && let Some(&view) = rng.choice(&fragment.freed) {
            let [a, b] = fixing(view, best, learner);
            run.preferences
                .extend(if rng.bool() { [!a, !b] } else { [!b, !a] });
        }
        Some(run)
    }

    /// Keeping the rest of the solution fixed is much cheaper than fixing it again.
    fn continue_run(&mut self, run: &mut Run, cx: &mut Context) -> bool {
        let Some((best, cost)) = cx.best.as_ref().zip(cx.model.cost) else {
            return false;
        };
        if run.target.is_some() {
            run.target = Some(best.clone());
        }
        let conflicts = cx.model.parameters.lns.initial_conflicts / 2;
        run.continue_with(cost.at_most(best.cost - 1), conflicts, &mut cx.learner);
        true
    }

    fn finish_run(&mut self, _: &Run, end: End, cx: &mut Context) {
        self.runs_without_gain = if cx.gain > 0.0 {
            0
        } else {
            self.runs_without_gain + 1
        };
        let work = cx.learner.trail.work - self.start_work;
        for bandit in [&mut self.kind_bandit, &mut self.policy_bandit] {
            bandit.reward(cx.gain, work, cx.model.parameters.lns.reward_decay);
        }
        let (_, size, runs) = &mut self.kinds[self.kind_bandit.last];
        *runs += 1;
        let factor = 1.0 + (1.0 / (*runs as f64 + 1.0).sqrt()).max(0.05);
        let odds = *size / (1.0 - *size);
        let odds = match end {
            End::Limit => odds / factor,
            End::Solved => odds,
            End::FailedAssumption(_) | End::FailedPreferences | End::Refuted => odds * factor,
        };
        *size = (odds / (1.0 + odds)).clamp(0.001, 0.95);
    }

    fn time_share(&self, cx: &Context) -> TimeShare {
        let parameters = &cx.model.parameters.lns;
        TimeShare {
            improving: parameters.share,
            stalled: parameters.stalled_share,
        }
    }

    fn accepts_ties(&self) -> bool {
        true
    }
}
