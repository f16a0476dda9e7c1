//! A constraint in the store: `'$chr'(Id, State, Constraint, Kind, History, Token, Indexed)`.

use tauten_engine::{Atom, Compound, Heap, ListCursor, Term};

use super::MOST_INDEXES;
use crate::terms::hashing::ground_mask;

const ID: usize = 0;
/// `true` while it is in the store, and then `[]`.
const STATE: usize = 1;
const CONSTRAINT: usize = 2;
const KIND: usize = 3;
pub(super) const HISTORY: usize = 4;
/// The very term that its store has. Copying a variable copies its suspensions and their tokens,
/// which is how a copy is known not to be in the store.
const TOKEN: usize = 5;
/// A bit for each index of the store that lists it, and above those its open arguments.
const INDEXED: usize = 6;
const ARITY: usize = 7;

/// So many arguments can be the key of `find_chr_constraint/1`.
pub(super) const KEYED_ARGUMENTS: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Suspension {
    pub term: Term,
    pub fields: Compound,
}

/// An argument that is known to be a small count.
pub(super) fn count_at(heap: &Heap, compound: Compound, index: usize) -> usize {
    heap.argument(compound, index)
        .as_small()
        .unwrap_or(0)
        .max(0) as usize
}

impl Suspension {
    pub fn new(
        heap: &mut Heap,
        name: Atom,
        id: usize,
        constraint: Term,
        kind: usize,
        token: Term,
    ) -> Option<Suspension> {
        let [id, kind, indexed] = [id, kind, 0].map(Term::index);
        let term = heap.compound(
            name,
            &[id, Term::TRUE, constraint, kind, Term::NIL, token, indexed],
        );
        Suspension::of(heap, term)
    }

    #[inline]
    pub fn of(heap: &Heap, term: Term) -> Option<Suspension> {
        let fields = heap
            .as_compound(term)
            .filter(|found| found.functor.arity() == ARITY)?;
        Some(Suspension { term, fields })
    }

    /// The suspensions of a list, each with the part of the list that it starts. This ends even on a
    /// cyclic list, which a program can make with setarg/3.
    #[inline]
    pub fn listed(heap: &Heap, list: Term) -> impl Iterator<Item = (Suspension, Term)> {
        let mut cursor = ListCursor::new(heap, list);
        std::iter::from_fn(move || {
            let part = cursor.rest();
            Some((Suspension::of(heap, cursor.next(heap)?)?, part))
        })
    }

    /// Those of a list that are still in the store.
    pub fn living(heap: &Heap, list: Term) -> Vec<Suspension> {
        let all = Suspension::listed(heap, list).map(|(suspension, _)| suspension);
        all.filter(|it| it.is_alive(heap)).collect()
    }

    /// Later suspensions have greater ones.
    #[inline]
    pub fn id(self, heap: &Heap) -> usize {
        count_at(heap, self.fields, ID)
    }

    #[inline]
    pub fn is_alive(self, heap: &Heap) -> bool {
        heap.argument(self.fields, STATE) == Term::TRUE
    }

    pub fn kill(self, heap: &mut Heap) {
        heap.set_argument(self.fields, STATE, Term::NIL);
    }

    #[inline]
    pub fn constraint(self, heap: &Heap) -> Term {
        heap.argument(self.fields, CONSTRAINT)
    }

    pub fn kind(self, heap: &Heap) -> usize {
        count_at(heap, self.fields, KIND)
    }

    pub fn token(self, heap: &Heap) -> Term {
        heap.argument(self.fields, TOKEN)
    }

    pub fn is_in_index(self, heap: &Heap, index: usize) -> bool {
        count_at(heap, self.fields, INDEXED) >> index & 1 == 1
    }

    pub fn note_index(self, heap: &mut Heap, index: usize) {
        let indexed = count_at(heap, self.fields, INDEXED) | 1 << index;
        heap.set_argument(self.fields, INDEXED, Term::index(indexed));
    }

    /// A bit for each of the first arguments that had a variable when it was stored.
    pub fn open_arguments(self, heap: &Heap) -> u64 {
        count_at(heap, self.fields, INDEXED) as u64 >> MOST_INDEXES
    }

    /// Must follow its storing, if its constraint has variables.
    pub fn note_open_arguments(self, heap: &mut Heap) {
        let Some(constraint) = heap.as_compound(self.constraint(heap)) else {
            return;
        };
        let all = (1 << KEYED_ARGUMENTS) - 1;
        let open = all & !ground_mask(heap, constraint, KEYED_ARGUMENTS) as usize;
        let indexed = count_at(heap, self.fields, INDEXED) | open << MOST_INDEXES;
        heap.set_argument(self.fields, INDEXED, Term::index(indexed));
    }

    /// The arguments of its constraint that have a bit in `mask`.
    #[inline]
    pub fn key(self, heap: &Heap, mut mask: u64) -> impl Iterator<Item = Term> {
        let constraint = heap.as_compound(self.constraint(heap));
        std::iter::from_fn(move || {
            let position = mask.trailing_zeros() as usize;
            mask &= mask.checked_sub(1)?;
            let constraint = constraint.filter(|found| position < found.functor.arity())?;
            Some(heap.argument(constraint, position))
        })
    }
}
