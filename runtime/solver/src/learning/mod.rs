//! The learner: a solver by lazy clause generation.
//!
//! Every change is a bound on a variable, recorded on a trail with its reason. A conflict is traced
//! back through those reasons to a clause, which keeps the search from failing that way again.
//! Constraints state themselves through the [`Encoder`], as clauses, sums, differences and
//! propagators that explain what they prune.

mod activity;
mod analysis;
#[cfg(test)]
mod audit;
mod by_bounds;
mod clauses;
mod differences;
mod encoder;
mod lit;
mod posting;
mod propagation;
mod propagators;
mod relaxation;
mod space;
mod sums;
mod trail;
mod value_lits;
mod watches;

use crate::parameters::LearningParameters;
use activity::Activity;
use analysis::Analysis;
use clauses::{Clauses, add_binary};
use differences::Differences;
pub(crate) use encoder::{Aliases, Encoded, Encoder, LinearObjective, Mapping, TooLarge};
pub(crate) use lit::{IntView, Lit, SignedVar, VALUE_LIMIT};
use propagators::Propagators;
pub(crate) use propagators::{ExplainingPropagator, Tier, Wakeup};
use relaxation::Relaxation;
pub(crate) use relaxation::{Linearisation, OneOf};
use sums::Sums;
use trail::Reason;
pub(crate) use trail::Trail;
pub(crate) use value_lits::ValueLits;
use watches::Watches;

/// A trail longer than this, plus so many entries for each variable, may fill the memory.
const LONGEST_TRAIL: usize = 1 << 21;
const ENTRIES_PER_VARIABLE: usize = 8;

/// A variable takes about so much memory, with its share of the sums, the differences and the trail.
const BYTES_PER_VARIABLE: usize = 250;

/// Where [`Learner::propagate_and_learn`] has got to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Fixpoint,
    /// The work has reached its limit. The next call goes on.
    Paused,
    /// No solution is left, whatever is decided.
    Refuted,
}

#[derive(Clone)]
pub(crate) struct Learner {
    pub trail: Trail,
    /// The position of the first entry of the trail that is yet to be propagated.
    queue_head: usize,
    watches: Watches,
    clauses: Clauses,
    /// Sets of literals of which at most one is true.
    at_most_ones: Vec<Box<[Lit]>>,
    sums: Sums,
    differences: Differences,
    propagators: Propagators,
    pub relaxation: Option<Box<Relaxation>>,
    /// For each signed variable, whether a sum, a difference or a propagator watches its every
    /// change.
    is_watched: Vec<bool>,
    value_lits: ValueLits,
    activity: Activity,
    analysis: Analysis,
    /// For each level, a variable before which all are fixed.
    fixed_prefixes: Vec<usize>,
    is_refuted: bool,
    pub conflicts: u64,
    pub decisions: u64,
    /// The learned clauses that are yet to be shared, and the length of the longest that is wanted.
    pub exports: Vec<Vec<Lit>>,
    pub export_length: usize,
    parameters: LearningParameters,
    #[cfg(test)]
    audit: Option<audit::Audit>,
}

impl Learner {
    pub fn new(parameters: LearningParameters) -> Learner {
        let mut learner = Learner {
            trail: Trail::new(),
            queue_head: 0,
            watches: Watches::default(),
            clauses: Clauses::new(parameters),
            at_most_ones: Vec::new(),
            sums: Sums::default(),
            differences: Differences::default(),
            propagators: Propagators::new(parameters.max_skipped_wakeups),
            relaxation: None,
            is_watched: Vec::new(),
            value_lits: ValueLits::default(),
            activity: Activity::new(parameters.activity_decay),
            analysis: Analysis::default(),
            fixed_prefixes: vec![0],
            is_refuted: false,
            conflicts: 0,
            decisions: 0,
            exports: Vec::new(),
            export_length: 0,
            parameters,
            #[cfg(test)]
            audit: None,
        };
        learner.new_variable(0, 0);
        learner
    }

    /// Opens a level on which `lit` is true. It must not be false, at a fixpoint.
    #[inline]
    pub fn decide(&mut self, lit: Lit) {
        debug_assert!(!self.trail.is_false(lit));
        self.fixed_prefixes
            .push(self.fixed_prefixes[self.trail.level()]);
        self.trail.open_level();
        if !self.trail.is_true(lit) {
            self.decisions += 1;
            self.trail.push(lit, Reason::Decision);
        }
    }

    /// Takes back the decisions after the first `level`.
    pub fn backtrack(&mut self, level: usize) {
        if level >= self.trail.level() {
            return;
        }
        self.activity.reopen(level, self.trail.level());
        let length = self.trail.close_levels(level);
        self.undo(length);
        self.fixed_prefixes.truncate(level + 1);
        self.sums.clear_queue();
        self.propagators.clear_queue();
    }

    /// Takes back the entries of the trail from `length` on.
    fn undo(&mut self, length: usize) {
        self.trail.undo(length, |position, entry| {
            let var = entry.lit.var();
            self.activity.save_phase(entry.lit);
            if position < self.queue_head && self.is_watched[var.index()] {
                self.sums.undo(var, (entry.lit.0 - entry.old.0) as i64);
            }
        });
        self.queue_head = self.queue_head.min(length);
    }

    /// Propagates, and learns from each failure, until the work reaches `limit`.
    pub fn propagate_and_learn(&mut self, limit: u64) -> State {
        while !self.is_refuted {
            let outcome = self.propagate(limit);
            #[cfg(test)]
            self.audit_trail(outcome.is_err());
            match outcome {
                Err(_) => self.learn(),
                Ok(is_done) => {
                    if self.trail.level() == 0 && self.queue_head == self.trail.entries.len() {
                        self.trail.forget_entries();
                        self.queue_head = 0;
                    }
                    return if is_done {
                        State::Fixpoint
                    } else {
                        State::Paused
                    };
                }
            }
        }
        #[cfg(test)]
        self.audit_clause(&[]);
        State::Refuted
    }

    fn learn(&mut self) {
        self.conflicts += 1;
        let mut analysis = std::mem::take(&mut self.analysis);
        let backjump = if self.trail.level() == 0 {
            None
        } else {
            self.analyse(&mut analysis)
        };
        if let Some(backjump) = backjump {
            #[cfg(test)]
            self.audit_clause(&analysis.clause);
            self.backtrack(backjump.level);
            let clause = &analysis.clause[..];
            let reason = match *clause {
                [_] => Reason::Lit(Lit::TRUE),
                [asserted, other] => {
                    add_binary(asserted, other, &mut self.watches);
                    Reason::Lit(!other)
                }
                _ => Reason::Clause(self.clauses.add(clause, backjump.lbd, &mut self.watches)),
            };
            self.trail.push(clause[0], reason);
            if clause.len() <= self.export_length {
                self.exports.push(clause.to_vec());
            }
            self.activity.decay();
            self.clauses.decay();
        } else {
            self.is_refuted = true;
        }
        self.analysis = analysis;
    }

    /// Whether bounds have narrowed in so many small steps that the trail may fill the
    /// memory.
    pub fn is_trail_too_long(&self) -> bool {
        self.trail.entries.len()
            > LONGEST_TRAIL + ENTRIES_PER_VARIABLE * self.trail.variable_count()
    }

    /// Roughly the memory that a copy takes.
    pub fn bytes(&self) -> usize {
        let variables = BYTES_PER_VARIABLE * self.trail.variable_count();
        variables + self.watches.bytes() + self.clauses.bytes()
    }

    /// Whether it is time for [`Learner::reduce_clauses`].
    pub fn should_reduce(&self) -> bool {
        self.clauses.should_reduce()
    }

    /// Restarts, and reduces the clause database. Clauses that were reasons stay, so that taking
    /// the same decisions again leads to the same state.
    pub fn reduce_clauses(&mut self) {
        for entry in &self.trail.entries {
            if let Reason::Clause(clause) = entry.reason {
                self.clauses.protect(clause);
            }
        }
        self.backtrack(0);
        self.clauses.reduce(&mut self.trail, &mut self.watches);
    }

    /// The unassigned literal with the greatest activity (VSIDS).
    #[inline]
    pub fn most_active(&mut self) -> Option<Lit> {
        self.activity.most_active(&mut self.trail)
    }

    pub fn last_clause(&self) -> &[Lit] {
        &self.analysis.clause
    }

    /// The saved phases: the value that each variable had last.
    pub fn phases(&self) -> &[i64] {
        &self.activity.phases
    }

    /// Makes the first variables start again from these values.
    pub fn set_phases(&mut self, values: &[i64]) {
        self.activity.phases[..values.len()].copy_from_slice(values);
    }

    /// The first variable that is not fixed.
    pub fn first_open(&mut self) -> Option<SignedVar> {
        let prefix = &mut self.fixed_prefixes[self.trail.level()];
        let start = *prefix;
        while *prefix < self.trail.variable_count() && self.trail.is_fixed(SignedVar::of(*prefix)) {
            *prefix += 1;
        }
        self.trail.work += (*prefix - start) as u64;
        (*prefix < self.trail.variable_count()).then(|| SignedVar::of(*prefix))
    }
}
