//! Learns a clause from a conflict, by replacing literals with their reasons until one alone is left of
//! the last level: the first unique implication point.

use super::Learner;
use super::lit::Lit;
use super::trail::Reason;

/// Stands for no literal, and is weaker than any.
const NOTHING: Lit = Lit(0);

/// Scratch space, which is clean between conflicts.
#[derive(Clone, Default)]
pub(super) struct Analysis {
    /// For each entry of the trail, the strongest literal that the conflict needs of it.
    needed: Vec<Lit>,
    /// For each entry, whether minimisation has found that it does not follow from the clause.
    is_poison: Vec<bool>,
    poisoned: Vec<usize>,
    /// For each signed variable, the strongest literal that is known to follow from the clause.
    implied: Vec<Lit>,
    touched: Vec<Lit>,
    /// A level has a literal in the current clause while its stamp equals `stamp`.
    stamps: Vec<u64>,
    stamp: u64,
    /// The positions of the needed entries below the conflict's level.
    earlier: Vec<usize>,
    causes: Vec<Lit>,
    /// The clause that was learned last. It asserts its first literal, at the level of its second.
    pub clause: Vec<Lit>,
}

impl Analysis {
    fn mark_implied(&mut self, lit: Lit) {
        let implied = &mut self.implied[lit.var().index()];
        *implied = lit.max(*implied);
        self.touched.push(lit);
    }

    #[inline]
    fn is_implied(&self, lit: Lit) -> bool {
        self.implied[lit.var().index()] >= lit
    }

    fn clear_implied(&mut self) {
        for lit in self.touched.drain(..) {
            self.implied[lit.var().index()] = NOTHING;
        }
    }
}

/// Where a learned clause becomes unit.
pub(super) struct Backjump {
    pub level: usize,
    /// The number of decision levels among its literals.
    pub lbd: u32,
}

impl Learner {
    /// Adds literals that were true before the entry at `position`, and for this reason imply `lit`.
    #[inline]
    pub(super) fn explain(&self, reason: Reason, lit: Lit, position: usize, causes: &mut Vec<Lit>) {
        match reason {
            Reason::Decision => {}
            Reason::Lit(cause) => causes.push(cause),
            Reason::Clause(clause) => {
                causes.extend(self.clauses.lits(clause)[1..].iter().map(|&other| !other))
            }
            Reason::Stored { start, end } => {
                causes.extend(&self.trail.stored[start as usize..end as usize])
            }
            Reason::Sum { sum, term } => {
                self.sums
                    .explain((sum, term), lit, position, &self.trail, causes)
            }
            Reason::Difference(number) => causes.extend(self.differences.explain(number, lit)),
        }
    }

    /// The true literals that led to the failure.
    pub(super) fn explain_conflict(&self, causes: &mut Vec<Lit>) {
        let (lit, reason) = self.trail.conflict;
        causes.push(!lit);
        self.explain(reason, lit, self.trail.entries.len(), causes);
    }

    /// Leaves a clause in the analysis, unless the conflict rests on no decision.
    pub(super) fn analyse(&mut self, analysis: &mut Analysis) -> Option<Backjump> {
        analysis.causes.clear();
        self.explain_conflict(&mut analysis.causes);
        let level = analysis
            .causes
            .iter()
            .map(|&cause| self.trail.level_of(cause))
            .max()
            .filter(|&level| level > 0)?;
        self.resize(analysis);
        let (mut position, mut pending, mut reason) =
            (self.trail.entries.len(), 0, self.trail.conflict.1);
        let pivot = loop {
            if let Reason::Clause(clause) = reason {
                self.clauses.bump(clause);
            } else if let Reason::Sum { sum, .. } = reason {
                self.trail.work += self.sums.length(sum) as u64;
            }
            self.trail.work += 4 + 3 * analysis.causes.len() as u64;
            for cause in analysis
                .causes
                .drain(..)
                .filter(|&cause| !self.trail.is_true_at_root(cause))
            {
                let at = self.trail.position(cause);
                if analysis.needed[at] == NOTHING {
                    if self.trail.entries[at].level as usize == level {
                        pending += 1;
                    } else {
                        analysis.earlier.push(at);
                    }
                }
                analysis.needed[at] = cause.max(analysis.needed[at]);
            }
            position -= 1;
            while analysis.needed[position] == NOTHING {
                position -= 1;
            }
            // Undoing on the way keeps the entries that are looked up near the latest of their signed variables.
            self.undo(position + 1);
            let lit = std::mem::replace(&mut analysis.needed[position], NOTHING);
            self.activity.bump(lit, &self.watches);
            pending -= 1;
            if pending == 0 {
                break lit;
            }
            reason = self.trail.entries[position].reason;
            self.explain(reason, lit, position, &mut analysis.causes);
        };
        self.minimise(analysis);
        Some(self.write_clause(pivot, analysis))
    }

    fn resize(&self, analysis: &mut Analysis) {
        let entries = self.trail.entries.len().max(analysis.needed.len());
        analysis.needed.resize(entries, NOTHING);
        analysis.is_poison.resize(entries, false);
        analysis
            .implied
            .resize(2 * self.trail.variable_count(), NOTHING);
        analysis
            .stamps
            .resize(analysis.stamps.len().max(self.trail.level() + 1), 0);
    }

    /// Drops each needed literal that follows from those before it on the trail.
    fn minimise(&mut self, analysis: &mut Analysis) {
        let mut earlier = std::mem::take(&mut analysis.earlier);
        earlier.sort_unstable();
        analysis.stamp += 1;
        earlier.retain(|&position| {
            let lit = analysis.needed[position];
            self.activity.bump(lit, &self.watches);
            let is_implied = self.is_redundant(lit, position, 0, analysis);
            analysis.stamps[self.trail.entries[position].level as usize] = analysis.stamp;
            analysis.mark_implied(lit);
            if is_implied {
                analysis.needed[position] = NOTHING;
            }
            !is_implied
        });
        analysis.earlier = earlier;
        analysis.clear_implied();
        for position in analysis.poisoned.drain(..) {
            analysis.is_poison[position] = false;
        }
    }

    /// Whether the literals marked as implied imply one that became true at `position`. That needs
    /// a marked literal on its level, since it otherwise rests on that level's decision.
    fn is_redundant(
        &mut self,
        lit: Lit,
        position: usize,
        depth: usize,
        analysis: &mut Analysis,
    ) -> bool {
        let entry = &self.trail.entries[position];
        let is_too_costly = match entry.reason {
            Reason::Decision => true,
            Reason::Sum { sum, .. } => {
                self.sums.length(sum) > self.parameters.minimising_sum_length
            }
            _ => false,
        };
        if is_too_costly
            || depth > self.parameters.minimising_depth
            || analysis.stamps[entry.level as usize] != analysis.stamp
            || analysis.is_poison[position]
        {
            return false;
        }
        let start = analysis.causes.len();
        self.explain(entry.reason, lit, position, &mut analysis.causes);
        self.trail.work += 4 + (analysis.causes.len() - start) as u64;
        let is_redundant = (start..analysis.causes.len()).all(|at| {
            let cause = analysis.causes[at];
            analysis.is_implied(cause)
                || self.trail.is_true_at_root(cause)
                || self.is_redundant(cause, self.trail.position(cause), depth + 1, analysis)
        });
        analysis.causes.truncate(start);
        if is_redundant {
            analysis.mark_implied(lit);
        } else {
            analysis.is_poison[position] = true;
            analysis.poisoned.push(position);
        }
        is_redundant
    }

    /// Of the literals on one signed variable, only the strongest enters the clause.
    fn write_clause(&self, pivot: Lit, analysis: &mut Analysis) -> Backjump {
        let mut backjump = Backjump { level: 0, lbd: 1 };
        let mut last_level = 0;
        analysis.clause.clear();
        analysis.clause.push(!pivot);
        analysis.mark_implied(pivot);
        while let Some(position) = analysis.earlier.pop() {
            let lit = std::mem::replace(&mut analysis.needed[position], NOTHING);
            if !analysis.is_implied(lit) {
                analysis.mark_implied(lit);
                analysis.clause.push(!lit);
                let level = self.trail.entries[position].level as usize;
                backjump.level = backjump.level.max(level);
                if level != last_level {
                    backjump.lbd += 1;
                    last_level = level;
                }
            }
        }
        analysis.clear_implied();
        backjump
    }

    /// An assumption that has turned out false, with the assumptions that make it so, each as weak
    /// as will do.
    pub fn core(&mut self, failed: Lit) -> Vec<Lit> {
        let mut analysis = std::mem::take(&mut self.analysis);
        self.resize(&mut analysis);
        let (mut decisions, mut causes) = (Vec::new(), vec![!failed]);
        for position in (0..self.trail.entries.len()).rev() {
            for cause in causes
                .drain(..)
                .filter(|&cause| !self.trail.is_true_at_root(cause))
            {
                let needed = &mut analysis.needed[self.trail.position(cause)];
                *needed = cause.max(*needed);
            }
            match (
                std::mem::replace(&mut analysis.needed[position], NOTHING),
                self.trail.entries[position].reason,
            ) {
                (NOTHING, _) => {}
                (lit, Reason::Decision) => decisions.push(lit),
                (lit, reason) => self.explain(reason, lit, position, &mut causes),
            }
        }
        self.trail.work += self.trail.entries.len() as u64;
        self.analysis = analysis;
        decisions.push(failed);
        decisions
    }
}
