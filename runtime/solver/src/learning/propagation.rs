//! Propagates the new entries of the trail: first through clauses and differences, then through
//! sums, then through propagators, the cheapest first, and last through the linear relaxation.

use super::Learner;
use super::clauses::Visit;
use super::lit::Lit;
use super::trail::{Entry, Reason};
use super::watches::{Target, Watch};
use crate::model::Outcome;

/// One propagation looks for a cycle of differences after each so many entries.
const ENTRIES_PER_CYCLE_CHECK: usize = 512;

impl Learner {
    /// Returns true at a fixpoint, and false if the work has reached `limit` before that.
    pub(super) fn propagate(&mut self, limit: u64) -> Result<bool, crate::model::Failure> {
        let mut next_check = self.queue_head + ENTRIES_PER_CYCLE_CHECK;
        loop {
            while let Some(&entry) = self.trail.entries.get(self.queue_head) {
                if self.queue_head == next_check {
                    next_check += ENTRIES_PER_CYCLE_CHECK;
                    self.differences
                        .refute_cycle(self.queue_head, &mut self.trail)?;
                    if self.trail.work > limit {
                        return Ok(false);
                    }
                }
                self.queue_head += 1;
                self.react(entry)?;
            }
            if let Some(outcome) = self.sums.run_next(&mut self.trail) {
                outcome?;
            } else if self.trail.work > limit {
                return Ok(false);
            } else if let Some(outcome) =
                self.propagators.run_next(&mut self.trail, &self.value_lits)
            {
                outcome?;
            } else if let Some(relaxation) = &mut self.relaxation {
                let is_done =
                    relaxation.propagate(&mut self.trail, &mut self.activity.phases, limit)?;
                if is_done && self.queue_head == self.trail.entries.len() {
                    return Ok(true);
                }
            } else {
                return Ok(true);
            }
        }
    }

    #[inline]
    fn react(&mut self, Entry { lit, old, .. }: Entry) -> Outcome {
        let var = lit.var();
        self.trail.work += 6;
        let is_watched = self.is_watched[var.index()];
        if is_watched {
            self.trail.work += 2 * self.sums.note(var, (lit.0 - old.0) as i64, &self.trail) as u64;
        }
        let buckets = self.watches.buckets(var);
        if let Some(first) = buckets.first() {
            let ((low_run, low), (high_run, high)) =
                (buckets.locate(Lit(old.0 + 1)), buckets.locate(lit));
            for run in low_run..high_run + 1 {
                if !self.watches.lists[first + run].is_empty() {
                    let base = Lit(buckets.base.0 + ((run as u64) << buckets.shift));
                    let from = if run == low_run { low } else { 0 };
                    let to = if run == high_run { high } else { u32::MAX };
                    self.visit_list(first + run, base, from, to)?;
                }
            }
        }
        // A later entry for the same signed variable will do the rest, from a better bound.
        if is_watched && self.trail.latest(var) + 1 == self.queue_head {
            self.propagators.wake_watchers(var);
            self.differences.propagate(var, &mut self.trail)?;
        }
        Ok(())
    }

    /// Visits the watches of a list that wait for the literals `from` to `to` places above `base`.
    #[inline]
    fn visit_list(&mut self, list: usize, base: Lit, from: u32, to: u32) -> Outcome {
        let mut watches = std::mem::take(&mut self.watches.lists[list]);
        let (mut next, mut kept, mut outcome) = (0, 0, Ok(()));
        self.trail.work += 2 + watches.len() as u64;
        while next < watches.len() {
            let mut watch = watches[next];
            next += 1;
            if !self.trail.is_true(watch.blocker) && watch.place >= from && watch.place <= to {
                match self.visit(watch, Lit(base.0 + u64::from(watch.place))) {
                    Visit::Moved => continue,
                    Visit::Kept(blocker, result) => (watch.blocker, outcome) = (blocker, result),
                }
            }
            watches[kept] = watch;
            kept += 1;
            if outcome.is_err() {
                break;
            }
        }
        if kept < next {
            watches.drain(kept..next);
        }
        self.watches.lists[list] = watches;
        outcome
    }

    #[inline]
    fn visit(&mut self, watch: Watch, lit: Lit) -> Visit {
        let trail = &mut self.trail;
        let outcome = match watch.target() {
            Target::Clause(clause) => {
                return self.clauses.visit(clause, !lit, trail, &mut self.watches);
            }
            Target::Blocker => trail.set(watch.blocker, Reason::Lit(lit)),
            Target::AtMostOne(group) => {
                let members = &self.at_most_ones[group as usize];
                trail.work += members.len() as u64;
                let mut others = members.iter().filter(|&&other| other != lit);
                others.try_for_each(|&other| trail.set(!other, Reason::Lit(lit)))
            }
            Target::Difference(number) => self.differences.enforce(number, trail),
            Target::Sum(sum) => {
                self.sums.wake(sum);
                Ok(())
            }
            Target::Propagator(propagator) => {
                self.propagators.wake(propagator);
                Ok(())
            }
        };
        Visit::Kept(watch.blocker, outcome)
    }
}
