//! The bounds of the variables, and the reason of each change to them.

use super::lit::{IntView, Lit, SignedVar};
use crate::model::{Failure, Outcome};

/// Stands for no entry: the bound is that of the root.
pub(super) const NO_ENTRY: u32 = u32::MAX;

/// Why the literal of an entry became true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Decision,
    /// One other literal implied it.
    Lit(Lit),
    /// This clause became unit. The literal is its first.
    Clause(u32),
    /// A range of [`Trail::stored`] implied it.
    Stored {
        start: u32,
        end: u32,
    },
    /// A sum bounded this term. Where the sum has no such term, it refuted its own condition.
    Sum {
        sum: u32,
        term: u32,
    },
    /// This difference bounded one of its two signed variables.
    Difference(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub lit: Lit,
    /// The bound that the literal replaced, and the position of the entry for that bound.
    pub old: Lit,
    pub previous: u32,
    pub level: u32,
    pub reason: Reason,
}

#[derive(Clone)]
pub(crate) struct Trail {
    /// For each signed variable its strongest true literal, the same at the root, and its latest entry.
    bounds: Vec<Lit>,
    roots: Vec<Lit>,
    latest: Vec<u32>,
    pub(super) entries: Vec<Entry>,
    /// The lengths of `entries` and of `stored` at each decision.
    levels: Vec<(usize, usize)>,
    pub(super) stored: Vec<Lit>,
    /// The false literal that was implied, after a failure.
    pub(super) conflict: (Lit, Reason),
    /// Counts steps that each take roughly the same time. Time slices are measured in it.
    pub work: u64,
}

impl Trail {
    pub(super) fn new() -> Trail {
        Trail {
            bounds: Vec::new(),
            roots: Vec::new(),
            latest: Vec::new(),
            entries: Vec::new(),
            levels: Vec::new(),
            stored: Vec::new(),
            conflict: (Lit::FALSE, Reason::Decision),
            work: 0,
        }
    }

    pub(super) fn add_variable(&mut self, min: i64, max: i64) -> SignedVar {
        let var = SignedVar::of(self.variable_count());
        let bounds = [var.at_least(min), var.at_most(max)];
        self.bounds.extend(bounds);
        self.roots.extend(bounds);
        self.latest.extend([NO_ENTRY; 2]);
        var
    }

    pub fn variable_count(&self) -> usize {
        self.bounds.len() / 2
    }

    /// How many decisions are in force.
    #[inline]
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.bounds[lit.var().index()] >= lit
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.is_true(!lit)
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_false(lit)
    }

    #[inline]
    pub fn is_true_at_root(&self, lit: Lit) -> bool {
        self.roots[lit.var().index()] >= lit
    }

    /// The strongest true literal on the signed variable of a view.
    #[inline]
    pub fn lower(&self, view: impl Into<IntView>) -> Lit {
        self.bounds[view.into().var.index()]
    }

    #[inline]
    pub fn upper(&self, view: impl Into<IntView>) -> Lit {
        self.lower(-view.into())
    }

    #[inline]
    pub fn min(&self, view: impl Into<IntView>) -> i64 {
        let view = view.into();
        self.lower(view).value() + view.offset
    }

    #[inline]
    pub fn max(&self, view: impl Into<IntView>) -> i64 {
        -self.min(-view.into())
    }

    #[inline]
    pub fn is_fixed(&self, view: impl Into<IntView>) -> bool {
        let view = view.into();
        self.min(view) == self.max(view)
    }

    #[inline]
    pub fn root_min(&self, view: impl Into<IntView>) -> i64 {
        let view = view.into();
        self.roots[view.var.index()].value() + view.offset
    }

    #[inline]
    pub fn root_max(&self, view: impl Into<IntView>) -> i64 {
        -self.root_min(-view.into())
    }

    /// The least value of each variable.
    pub fn values(&self) -> Vec<i64> {
        self.bounds
            .iter()
            .step_by(2)
            .map(|bound| bound.value())
            .collect()
    }

    /// Makes a literal true.
    #[inline]
    pub fn set(&mut self, lit: Lit, reason: Reason) -> Outcome {
        if self.is_true(lit) {
            Ok(())
        } else if self.is_false(lit) {
            self.conflict = (lit, reason);
            Err(Failure)
        } else {
            self.push(lit, reason);
            Ok(())
        }
    }

    /// Makes an open literal true.
    #[inline]
    pub(super) fn push(&mut self, lit: Lit, reason: Reason) {
        let var = lit.var().index();
        let old = std::mem::replace(&mut self.bounds[var], lit);
        let previous = std::mem::replace(&mut self.latest[var], self.entries.len() as u32);
        let level = self.levels.len() as u32;
        if level == 0 {
            self.roots[var] = lit;
        }
        self.entries.push(Entry {
            lit,
            old,
            previous,
            level,
            reason,
        });
    }

    /// Keeps true literals as a reason, until the search backtracks.
    #[inline]
    pub fn store(&mut self, causes: &[Lit]) -> Reason {
        debug_assert!(causes.iter().all(|&cause| self.is_true(cause)));
        let (start, roots) = (self.stored.len() as u32, &self.roots);
        self.stored.extend(
            causes
                .iter()
                .filter(|&&cause| roots[cause.var().index()] < cause),
        );
        self.work += causes.len() as u64;
        Reason::Stored {
            start,
            end: self.stored.len() as u32,
        }
    }

    /// Makes a literal true because the `causes` are.
    #[inline]
    pub fn imply(&mut self, lit: Lit, causes: &[Lit]) -> Outcome {
        if self.is_true(lit) {
            return Ok(());
        }
        let reason = self.store(causes);
        self.set(lit, reason)
    }

    /// Fails because the `causes` cannot all be true.
    pub fn fail(&mut self, causes: &[Lit]) -> Outcome {
        self.imply(Lit::FALSE, causes)
    }

    #[inline]
    pub(super) fn latest(&self, var: SignedVar) -> usize {
        self.latest[var.index()] as usize
    }

    /// The position of the entry that made a literal true. The literal must not be true at the
    /// root.
    #[inline]
    pub(super) fn position(&self, lit: Lit) -> usize {
        let mut position = self.latest(lit.var());
        while self.entries[position].old >= lit {
            position = self.entries[position].previous as usize;
        }
        position
    }

    /// The same for any true literal. Those of the root have entries only until its fixpoint.
    pub(super) fn entry_of(&self, lit: Lit) -> Option<usize> {
        let mut position = self.latest(lit.var());
        while self.entries.get(position)?.old >= lit {
            position = self.entries[position].previous as usize;
        }
        Some(position)
    }

    /// The level at which a true literal became so.
    #[inline]
    pub fn level_of(&self, lit: Lit) -> usize {
        if self.is_true_at_root(lit) {
            0
        } else {
            self.entries[self.position(lit)].level as usize
        }
    }

    /// The bound that a signed variable had before the entry at `position`.
    #[inline]
    pub(super) fn bound_before(&self, var: SignedVar, position: usize) -> Lit {
        let (mut bound, mut at) = (self.bounds[var.index()], self.latest[var.index()]);
        while at != NO_ENTRY && at as usize >= position {
            let entry = &self.entries[at as usize];
            (bound, at) = (entry.old, entry.previous);
        }
        bound
    }

    pub(super) fn open_level(&mut self) {
        self.levels.push((self.entries.len(), self.stored.len()));
    }

    /// Takes back the entries from `length` on, the latest first, and passes each to `on_undo`.
    #[inline]
    pub(super) fn undo(&mut self, length: usize, mut on_undo: impl FnMut(usize, &Entry)) {
        for (offset, entry) in self.entries[length..].iter().enumerate().rev() {
            let var = entry.lit.var().index();
            (self.bounds[var], self.latest[var]) = (entry.old, entry.previous);
            on_undo(length + offset, entry);
        }
        self.entries.truncate(length);
    }

    /// Forgets the levels above `level`, and gives the position of their first entry.
    pub(super) fn close_levels(&mut self, level: usize) -> usize {
        let (entries, stored) = self.levels[level];
        self.stored.truncate(stored);
        self.levels.truncate(level);
        entries
    }

    /// At the root nothing needs a reason, or is ever undone.
    pub(super) fn forget_entries(&mut self) {
        for entry in self.entries.drain(..) {
            self.latest[entry.lit.var().index()] = NO_ENTRY;
        }
        self.stored.clear();
    }
}
