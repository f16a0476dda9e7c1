//! Hash tables on the heap: a compound with one argument for each slot, which starts as `[]`.

use tauten_engine::{Atom, Compound, Heap, Term};

pub(super) fn new_slots(heap: &mut Heap, count: usize) -> Term {
    heap.compound(Atom::MINUS, &vec![Term::NIL; count])
}

pub(super) fn slot_of(slots: Compound, hash: u64) -> usize {
    hash as usize % slots.functor.arity()
}
