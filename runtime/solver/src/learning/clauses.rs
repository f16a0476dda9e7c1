//! The clauses of three literals or more, in one array. Each watches its first two literals.

use super::lit::Lit;
use super::trail::{Reason, Trail};
use super::watches::{Target, Watches};
use crate::model::Outcome;
use crate::parameters::LearningParameters;

/// A clause starts with two words: its length with the place where the last search for a watch
/// ended, and the number of its record.
const HEADER: usize = 2;

/// What decides whether a clause that was added during search is kept.
#[derive(Clone, Copy)]
struct Record {
    start: u32,
    /// The decision levels among its literals when it was learned. 0 for a clause of the model.
    lbd: u32,
    activity: f32,
    is_used: bool,
    is_protected: bool,
}

#[derive(Clone)]
pub(super) struct Clauses {
    words: Vec<Lit>,
    /// One for each clause from the first learned one on.
    records: Vec<Record>,
    increment: f32,
    /// The records and words that the last deletion left.
    kept: (usize, usize),
    /// The clauses to learn before the next reduction.
    interval: usize,
    parameters: LearningParameters,
}

/// What became of a watch that was looked at.
pub(super) enum Visit {
    /// It stays, with this blocker.
    Kept(Lit, Outcome),
    Moved,
}

impl Clauses {
    pub fn new(parameters: LearningParameters) -> Clauses {
        Clauses {
            words: Vec::new(),
            records: Vec::new(),
            increment: 1.0,
            kept: (0, 0),
            interval: parameters.first_reduction_clauses,
            parameters,
        }
    }

    #[inline]
    pub fn lits(&self, clause: u32) -> &[Lit] {
        let start = clause as usize;
        &self.words[start + HEADER..][..self.words[start].0 as u32 as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    /// The clauses that were added before any was learned.
    pub fn of_model(&self) -> impl Iterator<Item = &[Lit]> {
        let end = self
            .records
            .first()
            .map_or(self.words.len() as u32, |record| record.start);
        let mut start = 0;
        std::iter::from_fn(move || {
            let lits = (start < end).then(|| self.lits(start))?;
            start += (HEADER + lits.len()) as u32;
            Some(lits)
        })
    }

    pub fn add(&mut self, lits: &[Lit], lbd: u32, watches: &mut Watches) -> u32 {
        let start = self.words.len() as u32;
        let mut number = u64::MAX;
        if lbd > 0 || !self.records.is_empty() {
            if self.records.is_empty() {
                self.kept.1 = self.words.len();
            }
            number = self.records.len() as u64;
            self.records.push(Record {
                start,
                lbd,
                activity: self.increment,
                is_used: true,
                is_protected: false,
            });
        }
        self.words
            .extend([Lit(2 << 32 | lits.len() as u64), Lit(number)]);
        self.words.extend(lits);
        watches.add(!lits[0], Target::Clause(start), lits[1]);
        watches.add(!lits[1], Target::Clause(start), lits[0]);
        start
    }

    /// Finds a new watch for a clause whose literal on the signed variable of `falsified` has become false, or
    /// else makes its other watch true.
    #[inline]
    pub fn visit(
        &mut self,
        clause: u32,
        falsified: Lit,
        trail: &mut Trail,
        watches: &mut Watches,
    ) -> Visit {
        let (header, lits) = self.words[clause as usize..].split_at_mut(HEADER);
        let (length, resume) = (header[0].0 as u32 as usize, (header[0].0 >> 32) as usize);
        let lits = &mut lits[..length];
        if lits[0].var() == falsified.var() {
            lits.swap(0, 1);
        }
        let other = lits[0];
        if trail.is_true(other) {
            return Visit::Kept(other, Ok(()));
        }
        let is_alive = |lit: &Lit| !trail.is_false(*lit);
        let found = match lits[resume..].iter().position(is_alive) {
            Some(offset) => Some(resume + offset),
            None => lits[2..resume]
                .iter()
                .position(is_alive)
                .map(|offset| 2 + offset),
        };
        trail.work += 3 + length as u64 / 16;
        let Some(found) = found else {
            return Visit::Kept(other, trail.set(other, Reason::Clause(clause)));
        };
        header[0] = Lit((found as u64) << 32 | length as u64);
        lits.swap(1, found);
        watches.add(!lits[1], Target::Clause(clause), other);
        Visit::Moved
    }

    fn record(&mut self, clause: u32) -> Option<&mut Record> {
        self.records
            .get_mut(self.words[clause as usize + 1].0 as usize)
    }

    /// Notes that a clause took part in a conflict.
    #[inline]
    pub fn bump(&mut self, clause: u32) {
        let increment = self.increment;
        if let Some(record) = self.record(clause) {
            record.activity += increment;
            record.is_used = true;
        }
    }

    /// Keeps a clause through the next deletion.
    pub fn protect(&mut self, clause: u32) {
        if let Some(record) = self.record(clause) {
            record.is_protected = true;
        }
    }

    pub fn decay(&mut self) {
        self.increment *= self.parameters.clause_activity_growth;
        if self.increment > 1e20 {
            self.records
                .iter_mut()
                .for_each(|record| record.activity /= 1e20);
            self.increment /= 1e20;
        }
    }

    pub fn should_reduce(&self) -> bool {
        self.records.len() > self.kept.0 + self.interval
            || !self.records.is_empty()
                && self.words.len() > self.kept.1 + self.parameters.reduction_literals
    }

    /// Deletes the less active half of the learned clauses, and whatever the root has settled. The
    /// trail must be at the root's fixpoint.
    pub fn reduce(&mut self, trail: &mut Trail, watches: &mut Watches) {
        let Some(first) = self.records.first().map(|record| record.start) else {
            return;
        };
        let watched = self
            .records
            .iter()
            .flat_map(|record| &self.lits(record.start)[..2]);
        let mut lists: Vec<usize> = watched.map(|&lit| watches.list_of(!lit)).collect();
        lists.sort_unstable();
        lists.dedup();
        for list in lists {
            trail.work += watches.lists[list].len() as u64;
            watches.lists[list]
                .retain(|watch| !matches!(watch.target(), Target::Clause(start) if start >= first));
        }
        let limits = self.parameters;
        let is_safe = |record: &Record| {
            record.lbd <= limits.core_lbd
                || record.is_protected
                || record.lbd <= limits.tier2_lbd && record.is_used
        };
        let records = std::mem::take(&mut self.records);
        let mut activities: Vec<f32> = records
            .iter()
            .filter(|record| !is_safe(record))
            .map(|record| record.activity)
            .collect();
        activities.sort_unstable_by(f32::total_cmp);
        let median = activities.get(activities.len() / 2).copied().unwrap_or(0.0);
        let (words, mut open) = (self.words.split_off(first as usize), Vec::new());
        trail.work += words.len() as u64;
        for record in records
            .into_iter()
            .filter(|record| is_safe(record) || record.activity > median)
        {
            let start = (record.start - first) as usize;
            let lits = &words[start + HEADER..][..words[start].0 as u32 as usize];
            open.clear();
            open.extend(lits.iter().filter(|&&lit| !trail.is_false(lit)));
            match open[..] {
                _ if open.iter().any(|&lit| trail.is_true(lit)) => {}
                [a, b] => add_binary(a, b, watches),
                _ => {
                    let start = self.add(&open, record.lbd, watches);
                    if let Some(moved) = self.record(start) {
                        (moved.activity, moved.is_used) = (record.activity, false);
                    }
                }
            }
        }
        self.kept = (self.records.len(), self.words.len());
        self.interval = (self.interval + limits.reduction_increment.min(self.interval / 8 + 1))
            .min(limits.max_reduction_clauses);
    }
}

/// A clause of two literals lives in its watches alone.
pub(super) fn add_binary(a: Lit, b: Lit, watches: &mut Watches) {
    watches.add(!a, Target::Blocker, b);
    watches.add(!b, Target::Blocker, a);
}
