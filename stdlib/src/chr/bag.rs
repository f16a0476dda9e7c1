//! Suspensions of one kind, newest first: `bag(Kind, List, Length, Dead)`.
//!
//! One that leaves the store stays in the list until half of the list is dead. So removing takes
//! constant time on average, and a rule that is going through an earlier list is not disturbed.

use tauten_engine::{Atom, Compound, Heap, Term};

use super::suspension::{Suspension, count_at};

const KIND: usize = 0;
const LIST: usize = 1;
const LENGTH: usize = 2;
const DEAD: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Bag(Compound);

impl Bag {
    pub fn empty(heap: &mut Heap, kind: usize) -> Term {
        let zero = Term::index(0);
        heap.compound(Atom::MINUS, &[Term::index(kind), Term::NIL, zero, zero])
    }

    #[inline]
    pub fn of(heap: &Heap, term: Term) -> Option<Bag> {
        heap.as_compound(term)
            .filter(|found| found.functor.arity() == 4)
            .map(Bag)
    }

    pub fn kind(self, heap: &Heap) -> usize {
        count_at(heap, self.0, KIND)
    }

    pub fn list(self, heap: &Heap) -> Term {
        heap.argument(self.0, LIST)
    }

    /// With the dead.
    pub fn len(self, heap: &Heap) -> usize {
        count_at(heap, self.0, LENGTH)
    }

    /// Adds a suspension in its place by age, unless it is there.
    pub fn add(self, heap: &mut Heap, suspension: Suspension) {
        let (id, mut newer, mut older) = (suspension.id(heap), Vec::new(), Term::NIL);
        for (listed, part) in Suspension::listed(heap, self.list(heap)) {
            if listed.term == suspension.term {
                return;
            }
            if listed.id(heap) < id {
                older = part;
                break;
            }
            newer.push(listed.term);
        }
        let list = heap.list_with_tail(newer.into_iter().chain([suspension.term]), older);
        heap.set_argument(self.0, LIST, list);
        heap.set_argument(self.0, LENGTH, Term::index(self.len(heap) + 1));
    }

    /// Adds many at once, and drops the dead.
    pub fn merge(self, heap: &mut Heap, more: &[Suspension]) {
        let mut all = Suspension::living(heap, self.list(heap));
        all.extend(more);
        all.sort_by_key(|suspension| std::cmp::Reverse(suspension.id(heap)));
        all.dedup_by_key(|suspension| suspension.term);
        let list = heap.list_with_tail(all.iter().map(|suspension| suspension.term), Term::NIL);
        self.set(heap, list, all.len(), 0);
    }

    /// Must follow the death of one of its suspensions.
    pub fn note_death(self, heap: &mut Heap) {
        let (mut list, mut length) = (Term::NIL, self.len(heap));
        let mut dead = count_at(heap, self.0, DEAD) + 1;
        for (listed, part) in Suspension::listed(heap, self.list(heap)) {
            if listed.is_alive(heap) {
                list = part;
                break;
            }
            (length, dead) = (length.saturating_sub(1), dead.saturating_sub(1));
        }
        if 2 * dead > length {
            self.merge(heap, &[]);
        } else {
            self.set(heap, list, length, dead);
        }
    }

    fn set(self, heap: &mut Heap, list: Term, length: usize, dead: usize) {
        heap.set_argument(self.0, LIST, list);
        heap.set_argument(self.0, LENGTH, Term::index(length));
        heap.set_argument(self.0, DEAD, Term::index(dead));
    }
}
