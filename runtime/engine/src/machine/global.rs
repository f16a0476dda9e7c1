//! Terms that survive backtracking: global variables, and arguments that are set for good.
//!
//! Such a term is copied to the top of the heap, which is then frozen: backtracking no longer
//! shrinks it below that point, and only the collector reclaims what is there.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Machine;
use crate::term::Tag;
use crate::{Atom, Compound, Term, TermCopy};

/// A global variable's holder: a compound whose one argument is its value.
pub(super) enum Global {
    OnHeap(Term),
    /// Between queries the heap is emptied, and the value is kept here. So is a value with
    /// constraints until it is read, because the store never shrinks except by backtracking.
    Copied(TermCopy),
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
        for index in 0..self.globals.holders.len() {
            if let Global::OnHeap(holder) = self.globals.holders[index] {
                let value = self.heap.argument(self.heap.layout(holder), 0);
                self.globals.holders[index] = Global::Copied(self.copy(value));
            }
        }
        self.globals.remembered.clear();
        (self.globals.frozen, self.heap.boundary) = (0, 0);
        self.heap.cells.truncate(length);
    }

    /// Replaces an argument with a copy of `value`, which backtracking does not take back.
    pub fn set_argument_for_good(&mut self, compound: Compound, index: usize, value: Term) {
        if value.is_pointer() {
            let copy = self.copy(value);
            self.paste_for_good(compound.address_of(index), &copy);
        } else {
            self.heap.cells[compound.address_of(index)] = value;
        }
    }

    /// Sets a cell to a term that has no binding which backtracking would undo, and keeps that term.
    pub(super) fn link_for_good(&mut self, address: usize, value: Term) {
        self.heap.cells[address] = value;
        if value.is_pointer() {
            self.freeze();
            if address < self.heap_floor() {
                self.globals.remembered.insert(address);
            }
        }
    }

    fn paste_for_good(&mut self, address: usize, copy: &TermCopy) {
        let (value, links) = copy.build(&mut self.heap);
        self.link_for_good(address, value);
        if let Some(links) = links {
            self.paste_links_permanently(links, Term::pointer(Tag::Variable, address));
        }
    }

    fn holder(&mut self, name: Atom) -> Compound {
        if let Some(Global::OnHeap(holder)) = self.globals.holders.get(&name) {
            return self.heap.layout(*holder);
        }
        let holder = self.heap.compound(name, &[Term::UNSET]);
        self.freeze();
        let earlier = self.globals.holders.insert(name, Global::OnHeap(holder));
        let holder = self.heap.layout(holder);
        if let Some(Global::Copied(value)) = earlier {
            self.paste_for_good(holder.first, &value);
        }
        holder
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
        match value.is_pointer().then(|| self.copy(value)) {
            Some(copy) if copy.has_solver_variables() => {
                let earlier = self.globals.holders.insert(name, Global::Copied(copy));
                self.discard(earlier);
            }
            copy => {
                let address = self.holder(name).first;
                match copy {
                    Some(copy) => self.paste_for_good(address, &copy),
                    None => self.heap.cells[address] = value,
                }
            }
        }
    }

    /// Empties a holder that is no longer in use, so that the constraints of its value need not last.
    fn discard(&mut self, global: Option<Global>) {
        if let Some(Global::OnHeap(holder)) = global {
            let address = self.heap.layout(holder).first;
            self.heap.cells[address] = Term::UNSET;
        }
    }

    pub fn delete_global(&mut self, name: Atom) {
        let deleted = self.globals.holders.shift_remove(&name);
        self.discard(deleted);
    }

    /// The global variables that have been set, in the order of that.
    pub fn global_names(&self) -> Vec<Atom> {
        self.globals.holders.keys().copied().collect()
    }
}
