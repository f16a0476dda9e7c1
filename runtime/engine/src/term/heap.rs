//! The cells that terms live in, and the trail that undoes changes to them.

use super::{Head, Key, Tag, Term};
use crate::unchecked::Unchecked;

/// A cell's address and what it held.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub address: usize,
    pub old: Term,
}

#[derive(Default)]
pub struct Heap {
    pub(crate) cells: Unchecked<Term>,
    pub(crate) trail: Unchecked<Change>,
    /// The cells below this outlive backtracking, so changes to them are trailed.
    pub(crate) boundary: usize,
    /// The attributed variables that were bound and whose constraints have yet to hear of it.
    pub(crate) woken: Vec<Term>,
    /// The machine stops for its chores when there are this many cells. 0 stops it at once.
    pub(crate) alarm: usize,
    /// An empty buffer to make the next record in.
    pub(super) spare: Vec<Term>,
}

impl Heap {
    /// The number of cells in use.
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    /// Follows bound variables to a value or an unbound variable.
    #[inline(always)]
    pub fn resolve(&self, mut term: Term) -> Term {
        while term.is_variable() {
            let content = self.cells[term.address()];
            if content == term {
                break;
            }
            term = content;
        }
        term
    }

    #[inline(always)]
    pub fn variable(&mut self) -> Term {
        let variable = Term::pointer(Tag::Variable, self.cells.len());
        self.cells.push(variable);
        variable
    }

    #[inline]
    pub(crate) fn key(&self, term: Term) -> Option<Key> {
        Key::of(self.resolve(term), &self.cells)
    }

    /// A goal with these arguments, as indexing sees it.
    #[inline]
    pub(crate) fn head<'t>(&'t self, arguments: &'t [Term]) -> Head<'t> {
        Head {
            arguments,
            cells: &self.cells,
        }
    }

    /// Binds an unbound variable.
    #[inline(always)]
    pub(crate) fn bind(&mut self, variable: Term, value: Term) {
        self.assign(variable.address(), value);
        if variable.is_attributed() {
            self.wake(variable);
        }
    }

    #[cold]
    fn wake(&mut self, variable: Term) {
        self.woken.push(variable);
        self.alarm = 0;
    }

    /// Overwrites a cell until backtracking.
    #[inline(always)]
    pub(crate) fn assign(&mut self, address: usize, value: Term) {
        let old = std::mem::replace(&mut self.cells[address], value);
        if address < self.boundary {
            self.trail.push(Change { address, old });
        }
    }

    /// Undoes all but the first `length` changes.
    #[inline(always)]
    pub(crate) fn undo(&mut self, length: usize) {
        for position in (length..self.trail.len()).rev() {
            let change = self.trail[position];
            self.cells[change.address] = change.old;
        }
        self.trail.truncate(length);
    }

    /// Drops the changes from `start` on whose cells do not outlive backtracking.
    #[inline(always)]
    pub(crate) fn tidy_trail(&mut self, start: usize) {
        let mut length = start;
        for position in start..self.trail.len() {
            let change = self.trail[position];
            if change.address < self.boundary {
                self.trail[length] = change;
                length += 1;
            }
        }
        self.trail.truncate(length);
    }

    /// Runs `experiment`, and then takes back its bindings and the terms that it built.
    pub fn tentatively<T>(&mut self, experiment: impl FnOnce(&mut Heap) -> T) -> T {
        let (cells, trail, woken) = (self.cells.len(), self.trail.len(), self.woken.len());
        let boundary = std::mem::replace(&mut self.boundary, cells);
        let result = experiment(self);
        self.undo(trail);
        self.cells.truncate(cells);
        self.woken.truncate(woken);
        self.boundary = boundary;
        result
    }

    /// The bindings that unifying two terms would make, or `None` if they do not unify.
    /// Constraints have no say in this.
    pub fn unifier(&mut self, left: Term, right: Term) -> Option<Vec<(Term, Term)>> {
        self.tentatively(|heap| {
            let start = heap.trail.len();
            let unified = heap.unify(left, right);
            let binding = |change: &Change| (change.old, heap.cells[change.address]);
            unified.then(|| heap.trail[start..].iter().map(binding).collect())
        })
    }
}
