//! The constraints of one kind: `store(Token, All, Compaction, Index...)`, in a global variable.
//!
//! `All` is a bag. An index is a hash table of bags, on the arguments that some rule knows when it
//! looks for a partner. It lists a constraint once those arguments are ground.

use tauten_engine::{Atom, Compound, Heap, Machine, Term};

use super::Kind;
use super::bag::Bag;
use super::slots::{new_slots, slot_of};
use super::suspension::{Suspension, count_at};
use crate::terms::hashing::ground_hash;

const TOKEN: usize = 0;
const ALL: usize = 1;
/// A number that is new each time the list of `All` is rebuilt.
const COMPACTION: usize = 2;
const FIRST_INDEX: usize = 3;

const FIRST_SLOTS: usize = 8;
const MOST_SLOTS: usize = 1 << 23;

pub(super) struct Store<'k> {
    kind: &'k Kind,
    fields: Compound,
    pub all: Bag,
}

impl<'k> Store<'k> {
    /// None until a constraint of the kind was stored.
    pub fn find(m: &mut Machine, kind: &'k Kind) -> Option<Store<'k>> {
        let fields = m
            .global(kind.global)
            .and_then(|term| m.heap.as_compound(term));
        let fields =
            fields.filter(|found| found.functor.arity() == FIRST_INDEX + kind.masks.len())?;
        let all = Bag::of(&m.heap, m.heap.argument(fields, ALL))?;
        Some(Store { kind, fields, all })
    }

    pub fn find_or_make(m: &mut Machine, kind: &'k Kind) -> Option<Store<'k>> {
        Store::find(m, kind).or_else(|| {
            let heap = &mut m.heap;
            let mut parts = vec![
                heap.compound("token", &[Term::NIL]),
                Bag::empty(heap, kind.number),
                Term::index(0),
            ];
            parts.extend(kind.masks.iter().map(|_| new_slots(heap, FIRST_SLOTS)));
            let store = heap.compound("store", &parts);
            m.set_global(kind.global, store);
            Store::find(m, kind)
        })
    }

    /// The store that holds a suspension, unless that is a copy.
    pub fn holding(m: &mut Machine, kind: &'k Kind, suspension: Suspension) -> Option<Store<'k>> {
        let store = Store::find(m, kind)?;
        (m.heap.argument(store.fields, TOKEN) == suspension.token(&m.heap)).then_some(store)
    }

    pub fn compaction(&self, heap: &Heap) -> usize {
        count_at(heap, self.fields, COMPACTION)
    }

    fn slots(&self, heap: &Heap, index: usize) -> Option<Compound> {
        heap.as_compound(heap.argument(self.fields, FIRST_INDEX + index))
    }

    /// The bag of an index that has the constraints with this hash, among others.
    pub fn bag(&self, heap: &Heap, index: usize, hash: u64) -> Option<Bag> {
        let slots = self.slots(heap, index)?;
        Bag::of(heap, heap.argument(slots, slot_of(slots, hash)))
    }

    fn hash(&self, heap: &Heap, index: usize, suspension: Suspension) -> Option<u64> {
        ground_hash(heap, suspension.key(heap, self.kind.masks[index]))
    }

    pub fn insert(
        &self,
        heap: &mut Heap,
        name: Atom,
        id: usize,
        constraint: Term,
    ) -> Option<Suspension> {
        let length = self.all.len(heap);
        let is_crowded = |slots: Compound| length.min(MOST_SLOTS) > slots.functor.arity();
        if !self.kind.masks.is_empty() && self.slots(heap, 0).is_some_and(is_crowded) {
            self.grow(heap, (4 * length).min(MOST_SLOTS));
        }
        let token = heap.argument(self.fields, TOKEN);
        let suspension = Suspension::new(heap, name, id, constraint, self.kind.number, token)?;
        self.all.add(heap, suspension);
        self.index(heap, suspension);
        Some(suspension)
    }

    /// Lists a suspension in each index whose key it has come to know.
    pub fn index(&self, heap: &mut Heap, suspension: Suspension) {
        for index in 0..self.kind.masks.len() {
            if !suspension.is_in_index(heap, index)
                && self.list_in(heap, index, suspension).is_some()
            {
                suspension.note_index(heap, index);
            }
        }
    }

    fn list_in(&self, heap: &mut Heap, index: usize, suspension: Suspension) -> Option<()> {
        let (hash, slots) = (
            self.hash(heap, index, suspension)?,
            self.slots(heap, index)?,
        );
        let slot = slot_of(slots, hash);
        if heap.argument(slots, slot) == Term::NIL {
            let bag = Bag::empty(heap, self.kind.number);
            heap.set_argument(slots, slot, bag);
        }
        Bag::of(heap, heap.argument(slots, slot))?.add(heap, suspension);
        Some(())
    }

    fn grow(&self, heap: &mut Heap, slot_count: usize) {
        let living = Suspension::living(heap, self.all.list(heap));
        for index in 0..self.kind.masks.len() {
            let slots = new_slots(heap, slot_count);
            heap.set_argument(self.fields, FIRST_INDEX + index, slots);
            for &suspension in living.iter().rev() {
                if suspension.is_in_index(heap, index) {
                    self.list_in(heap, index, suspension);
                }
            }
        }
    }

    pub fn note_death(&self, heap: &mut Heap, suspension: Suspension) {
        if self.all.note_death(heap) {
            self.kind.compactions.update(|count| count + 1);
            heap.set_argument(
                self.fields,
                COMPACTION,
                Term::index(self.kind.compactions.get()),
            );
        }
        for index in 0..self.kind.masks.len() {
            if suspension.is_in_index(heap, index)
                && let Some(hash) = self.hash(heap, index, suspension)
                && let Some(bag) = self.bag(heap, index, hash)
            {
                bag.note_death(heap);
            }
        }
    }
}
