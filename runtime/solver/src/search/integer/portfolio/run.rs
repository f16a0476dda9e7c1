//! One run of a learner, from its root to the next restart. Every subsolver searches by this loop.
//! A run can pause anywhere, and the pauses do not change its course.

use std::sync::Arc;

use super::super::brancher::Brancher;
use super::super::restarts::luby;
use super::super::split::{Split, Test};
use super::Model;
use super::shared::Solution;
use super::worker::Context;
use crate::learning::{IntView, Learner, Lit, SignedVar, State};
use crate::number::Number;

/// How decisions are made, after the assumptions and preferences.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Policy {
    /// As the brancher says.
    Brancher,
    /// On the most active literal, and as the brancher says where there is none.
    Activity,
    /// Makes each term of the cost as low as it can be, and then goes by activity.
    Greedy,
    /// On a variable that the relaxation leaves fractional, or else by activity.
    Relaxation,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// Every variable is fixed.
    Solved,
    /// The assumptions before this one make it false.
    FailedAssumption(Lit),
    /// Conflicts have refuted too many of the preferences.
    FailedPreferences,
    /// It has reached its limit on conflicts or on work.
    Limit,
    Refuted,
}

/// How far the decisions had got on some level.
#[derive(Clone, Copy, Default)]
struct Cursor {
    preference: usize,
    term: usize,
    first_unfixed: usize,
}

pub(super) struct Run {
    /// Each takes a level, and they must all hold.
    pub assumptions: Vec<Lit>,
    /// Decided after the assumptions, in turn. One that is false is dropped.
    pub preferences: Vec<Lit>,
    pub policy: Policy,
    /// The terms of the cost, in the order in which a greedy run lowers them.
    pub terms: Vec<IntView>,
    /// The solution whose values are tried first. Without one, the saved phases are.
    pub target: Option<Arc<Solution>>,
    /// The learner's counts at which it ends.
    pub conflict_limit: u64,
    pub work_limit: u64,
    first_conflict: u64,
    cursors: Vec<Cursor>,
    /// The preferences before this one have been true.
    reached: usize,
    refuted_preferences: u32,
    /// Deciding `x = v` without a literal for it takes two levels. This is the second bound, and
    /// its level.
    other_half: Option<(Lit, usize)>,
}

impl Run {
    pub fn new(learner: &Learner, policy: Policy, conflicts: u64) -> Run {
        Run {
            assumptions: Vec::new(),
            preferences: Vec::new(),
            policy,
            terms: Vec::new(),
            target: None,
            conflict_limit: learner.conflicts.saturating_add(conflicts),
            work_limit: u64::MAX,
            first_conflict: learner.conflicts,
            cursors: vec![Cursor::default()],
            reached: 0,
            refuted_preferences: 0,
            other_half: None,
        }
    }

    /// The run with this number, counting from 1, of a search under assumptions.
    pub fn under_assumptions(cx: &Context, policy: Policy, number: u64) -> Run {
        let unit = cx.model.parameters.portfolio.assumption_restart_conflicts;
        Run::new(&cx.learner, policy, unit * luby(number))
    }

    /// Gives a greedy run its terms, shuffled within blocks of a random length.
    pub fn with_terms(mut self, model: &Model, rng: &mut fastrand::Rng) -> Run {
        if self.policy == Policy::Greedy {
            self.terms.clone_from(&model.terms);
            let length = 1 << rng.u32(1..=self.terms.len().max(2).ilog2() + 1);
            self.terms
                .chunks_mut(length)
                .for_each(|part| rng.shuffle(part));
        }
        self
    }

    pub fn conflicts(&self, learner: &Learner) -> u64 {
        learner.conflicts - self.first_conflict
    }

    /// After a solution, keeps the preferences in force and adds `demand` as the last of them. The
    /// run may have so many more conflicts.
    pub fn continue_with(&mut self, demand: Lit, conflicts: u64, learner: &mut Learner) {
        let count = self.preferences.len();
        learner.backtrack(
            self.cursors
                .partition_point(|cursor| cursor.preference < count),
        );
        self.preferences.push(demand);
        // From here on, any preference that is refuted ends the run.
        (self.reached, self.other_half) = (count + 1, None);
        self.refuted_preferences = u32::MAX / 2;
        self.conflict_limit = self.conflict_limit.max(learner.conflicts + conflicts);
    }

    /// Goes on until it ends, or the learner's work reaches `limit`.
    pub fn advance(&mut self, cx: &mut Context, limit: u64) -> Option<End> {
        let (learner, brancher, model) = (&mut cx.learner, &mut cx.brancher, &*cx.model);
        loop {
            let conflicts = learner.conflicts;
            let state = learner.propagate_and_learn(limit);
            if learner.conflicts > conflicts {
                self.other_half = None;
                model.bump_weights(learner.last_clause(), brancher);
            }
            match state {
                State::Refuted => return Some(End::Refuted),
                State::Paused => return None,
                State::Fixpoint => {}
            }
            if learner.conflicts >= self.conflict_limit || learner.trail.work >= self.work_limit {
                return Some(End::Limit);
            } else if learner.should_reduce() {
                learner.reduce_clauses();
                self.other_half = None;
                self.cursors = vec![Cursor::default()];
                continue;
            }
            let level = learner.trail.level();
            self.cursors.truncate(level + 1);
            match self.choose(learner, brancher, model) {
                Ok(lit) => learner.decide(lit),
                Err(end) => return Some(end),
            }
            self.cursors.push(self.cursors[level]);
        }
    }

    fn choose(
        &mut self,
        learner: &mut Learner,
        brancher: &Brancher,
        model: &Model,
    ) -> Result<Lit, End> {
        let level = learner.trail.level();
        learner.trail.work += 10;
        if let Some(&lit) = self.assumptions.get(level) {
            return if learner.trail.is_false(lit) {
                Err(End::FailedAssumption(lit))
            } else {
                Ok(lit)
            };
        } else if let Some(lit) = self.prefer(learner, model)? {
            return Ok(lit);
        } else if let Some((lit, _)) = self
            .other_half
            .take()
            .filter(|&(lit, at)| at == level && learner.trail.is_open(lit))
        {
            return Ok(lit);
        } else if let Some(lit) = self.lower_term(learner) {
            return Ok(lit);
        } else if self.policy == Policy::Relaxation
            && let Some(lit) = learner
                .relaxation
                .as_ref()
                .and_then(|it| it.branch(&mut learner.trail))
        {
            return Ok(lit);
        } else if self.policy != Policy::Brancher
            && let Some(lit) = learner.most_active()
        {
            return Ok(lit.signed(self.phase(lit.var(), learner, model) >= lit.value()));
        }
        let follows_target = self.policy != Policy::Brancher && self.target.is_some();
        let first_unfixed = &mut self.cursors[level].first_unfixed;
        if !follows_target
            && let Some(split) = brancher.choose(&learner.space(&model.views), first_unfixed, None)
        {
            learner.trail.work += brancher.effort_of_choice(*first_unfixed, model.values_per_view);
            return Ok(self.lit_of(&split, learner, model));
        }
        let var = learner.first_open().ok_or(End::Solved)?;
        let (min, max) = (learner.trail.min(var), learner.trail.max(var));
        let phase = self.phase(var, learner, model);
        // A wide domain could otherwise fail value by value.
        let is_wide = max - min > model.parameters.portfolio.bisection_size;
        Ok(if is_wide && self.conflicts(learner) > 0 {
            let low = var.at_most(min + (max - min) / 2);
            low.signed(phase <= min + (max - min) / 2)
        } else if phase >= max {
            var.at_least(max)
        } else {
            var.at_most(phase.max(min))
        })
    }

    /// The next open preference. One that is false when it is first met is dropped.
    fn prefer(&mut self, learner: &Learner, model: &Model) -> Result<Option<Lit>, End> {
        let next = &mut self.cursors[learner.trail.level()].preference;
        while let Some(lit) = self.preferences.get_mut(*next) {
            if learner.trail.is_open(*lit) {
                self.reached = self.reached.max(*next + 1);
                return Ok(Some(*lit));
            } else if learner.trail.is_false(*lit) {
                *lit = Lit::TRUE;
                if *next < self.reached {
                    self.refuted_preferences += 1;
                    if self.refuted_preferences > model.parameters.portfolio.refuted_preferences {
                        return Err(End::FailedPreferences);
                    }
                }
            }
            *next += 1;
        }
        Ok(None)
    }

    /// Lowers the first unfixed term of the cost, until half of the run's conflicts are spent.
    fn lower_term(&mut self, learner: &Learner) -> Option<Lit> {
        let is_early = 2 * self.conflicts(learner) < self.conflict_limit - self.first_conflict;
        let trail = &learner.trail;
        let next = &mut self.cursors[learner.trail.level()].term;
        while trail.is_fixed(*self.terms.get(*next).filter(|_| is_early)?) {
            *next += 1;
        }
        let term = self.terms[*next];
        Some(term.at_most(trail.min(term) + (trail.max(term) - trail.min(term)) / 8))
    }

    /// The value to try first for a variable, which must not be negated.
    fn phase(&self, var: SignedVar, learner: &Learner, model: &Model) -> i64 {
        match model
            .cost
            .filter(|cost| cost.var.variable() == var.variable())
        {
            Some(cost) if cost.var == var => i64::MIN,
            Some(_) => i64::MAX,
            None => {
                let target = self
                    .target
                    .as_ref()
                    .and_then(|target| target.values.get(var.variable()));
                *target.unwrap_or(&learner.phases()[var.variable()])
            }
        }
    }

    fn lit_of(&mut self, split: &Split, learner: &Learner, model: &Model) -> Lit {
        let (view, pivot): (IntView, i64) =
            (model.views[split.position], i64::from_int(&split.pivot));
        let (from, to) = (view.at_least(pivot), view.at_most(pivot));
        let open_half = if learner.trail.is_true(from) {
            to
        } else {
            from
        };
        match (split.test, learner.find_equality(view, pivot)) {
            (Test::AtMost, _) => to,
            (Test::AtLeast, _) => from,
            (Test::Equal, Some(lit)) => lit,
            (Test::NotEqual, Some(lit)) => !lit,
            (Test::NotEqual, None) => !open_half,
            (Test::Equal, None) => {
                self.other_half = Some((to, learner.trail.level() + 1));
                open_half
            }
        }
    }
}
