//! Which propagation rules have fired for which constraints, so that none fires twice.
//!
//! An entry is a compound of the rule's number and the constraints' ids. It is kept by the newest of
//! them, and goes when that does: in `Count-Slots`, a hash table whose slots are lists.

use tauten_engine::{Atom, Compound, Functor, Heap, ListCursor, Term};

use super::slots::{new_slots, slot_of};
use super::suspension::{HISTORY, Suspension, count_at};
use crate::terms::hashing::ground_hash;

/// The average length of a slot's list at which the table grows, and by how much.
const LOAD: usize = 4;

fn slot_for(heap: &Heap, slots: Compound, entry: Term) -> Option<usize> {
    let numbers = heap.arguments(heap.as_compound(entry)?).iter().copied();
    Some(slot_of(slots, ground_hash(heap, numbers)?))
}

fn add(heap: &mut Heap, slots: Compound, entry: Term) -> Option<()> {
    let slot = slot_for(heap, slots, entry)?;
    let longer = heap.list_with_tail([entry], heap.argument(slots, slot));
    heap.set_argument(slots, slot, longer);
    Some(())
}

/// Records a firing. `None` means that it has happened before.
pub(super) fn record(heap: &mut Heap, rule: Term, members: &[Suspension]) -> Option<()> {
    let keeper = *members.iter().max_by_key(|member| member.id(heap))?;
    let ids = members.iter().map(|member| Term::index(member.id(heap)));
    let numbers: smallvec::SmallVec<[Term; 4]> = ids.chain([rule]).collect();
    let entry = heap.compound(Atom::MINUS, &numbers);
    if heap.argument(keeper.fields, HISTORY) == Term::NIL {
        let slots = new_slots(heap, 1);
        let table = heap.pair(Term::index(0), slots);
        heap.set_argument(keeper.fields, HISTORY, table);
    }
    let table = heap
        .as_compound(heap.argument(keeper.fields, HISTORY))
        .filter(|found| found.functor == Functor::PAIR)?;
    let (count, slots) = (
        count_at(heap, table, 0),
        heap.as_compound(heap.argument(table, 1))?,
    );
    let mut list = ListCursor::new(heap, heap.argument(slots, slot_for(heap, slots, entry)?));
    while let Some(earlier) = list.next(heap) {
        (!heap.identical(earlier, entry)).then_some(())?;
    }
    heap.set_argument(table, 0, Term::index(count + 1));
    add(heap, slots, entry)?;
    if count > LOAD * slots.functor.arity() {
        let larger = new_slots(heap, LOAD * slots.functor.arity());
        heap.set_argument(table, 1, larger);
        for slot in 0..slots.functor.arity() {
            for entry in heap.list_parts(heap.argument(slots, slot)).0 {
                add(heap, heap.as_compound(larger)?, entry)?;
            }
        }
    }
    Some(())
}
