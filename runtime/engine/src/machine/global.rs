//! Terms that survive backtracking: global variables, and arguments that are set for good.
//!
//! Such a term is copied to the top of the heap, which is then frozen: backtracking no longer
//! shrinks it below that point, and only the collector reclaims what is there.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Machine;
use crate::{Atom, Compound, Record, Term};

/// A global variable's holder: a compound whose one argument is its value.
pub(super) enum Global {
    OnHeap(Term),
    /// Between queries the heap is emptied.
    Recorded(Record),
}

#[derive(Default)]
pub(super) struct Globals {
    pub holders: IndexMap<Atom, Global, FxBuildHasher>,
    pub frozen: usize,
    /// The cells from before the innermost query that were set to newer terms without the trail.
    pub remembered: FxHashSet<usize>,
}

impl Machine {
    fn freeze(&mut self) {
        self.globals.frozen = self.heap.cells.len();
        self.heap.boundary = self.globals.frozen;
    }

    /// Shrinks the heap to `length` when no query is left.
    pub(super) fn thaw(&mut self, length: usize) {
        for global in self.globals.holders.values_mut() {
            if let Global::OnHeap(holder) = *global {
                *global = Global::Recorded(self.heap.record(holder));
            }
        }
        self.globals.remembered.clear();
        (self.globals.frozen, self.heap.boundary) = (0, 0);
        self.heap.cells.truncate(length);
    }

    /// Replaces an argument with a copy of `value`, which backtracking does not take back.
    pub fn set_argument_for_good(&mut self, compound: Compound, index: usize, value: Term) {
        let (address, value) = (compound.first + index, self.heap.duplicate(value));
        if value.is_pointer() {
            self.freeze();
            if address < self.heap_floor() {
                self.globals.remembered.insert(address);
            }
        }
        self.heap.cells[address] = value;
    }

    fn holder(&mut self, name: Atom) -> Compound {
        let holder = match self.globals.holders.get(&name) {
            Some(Global::OnHeap(holder)) => return self.heap.layout(*holder),
            Some(Global::Recorded(record)) => self.heap.instantiate(record),
            None => self.heap.compound(name, &[Term::UNSET]),
        };
        self.freeze();
        self.globals.holders.insert(name, Global::OnHeap(holder));
        self.heap.layout(holder)
    }

    pub fn global(&mut self, name: Atom) -> Option<Term> {
        self.globals.holders.get(&name)?;
        let holder = self.holder(name);
        Some(self.heap.argument(holder, 0)).filter(|&value| value != Term::UNSET)
    }

    /// Sets a global variable until backtracking.
    pub fn set_global(&mut self, name: Atom, value: Term) {
        let holder = self.holder(name);
        self.heap.set_argument(holder, 0, value);
    }

    /// Sets a global variable to a copy of `value`, which backtracking does not take back.
    pub fn set_global_for_good(&mut self, name: Atom, value: Term) {
        let holder = self.holder(name);
        self.set_argument_for_good(holder, 0, value);
    }

    pub fn delete_global(&mut self, name: Atom) {
        self.globals.holders.shift_remove(&name);
    }

    /// The global variables that have been set, in the order of that.
    pub fn global_names(&self) -> Vec<Atom> {
        self.globals.holders.keys().copied().collect()
    }
}
