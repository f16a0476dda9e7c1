//! Suspensions of one kind, newest first: `bag(Kind, List, Length, Dead, IsSorted)`.
//!
//! One that leaves the store stays in the list until half of the list is dead. So removing takes
//! constant time on average, and a rule that is going through an earlier list is not disturbed.
//! An old one that joins a long list goes near its head, and the list is sorted when a rule needs it.

use tauten_engine::{Atom, Compound, Heap, Term};

use super::suspension::{Suspension, count_at};

const KIND: usize = 0;
const LIST: usize = 1;
const LENGTH: usize = 2;
const DEAD: usize = 3;
/// `true` or `[]`.
const IS_SORTED: usize = 4;

/// A suspension is put behind at most so many newer ones.
const FARTHEST_INSERTION: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Bag(Compound);

impl Bag {
    pub fn empty(heap: &mut Heap, kind: usize) -> Term {
        let zero = Term::index(0);
        heap.compound(
            Atom::MINUS,
            &[Term::index(kind), Term::NIL, zero, zero, Term::TRUE],
        )
    }

    #[inline]
    pub fn of(heap: &Heap, term: Term) -> Option<Bag> {
        heap.as_compound(term)
            .filter(|found| found.functor.arity() == 5)
            .map(Bag)
    }

    pub fn kind(self, heap: &Heap) -> usize {
        count_at(heap, self.0, KIND)
    }

    pub fn list(self, heap: &Heap) -> Term {
        heap.argument(self.0, LIST)
    }

    pub fn sorted_list(self, heap: &mut Heap) -> Term {
        if heap.argument(self.0, IS_SORTED) != Term::TRUE {
            self.rebuild(heap, &[]);
        }
        self.list(heap)
    }

    /// With the dead.
    pub fn len(self, heap: &Heap) -> usize {
        count_at(heap, self.0, LENGTH)
    }

    /// Adds a suspension in its place by age, unless it is there. If that place is far off, the list
    /// becomes unsorted and may have it twice.
    pub fn add(self, heap: &mut Heap, suspension: Suspension) {
        let (id, mut newer, mut older) = (suspension.id(heap), Vec::new(), Term::NIL);
        for (listed, part) in Suspension::listed(heap, self.list(heap)) {
            if listed.term == suspension.term {
                return;
            }
            if listed.id(heap) < id || newer.len() == FARTHEST_INSERTION {
                older = part;
                break;
            }
            newer.push(listed.term);
        }
        if newer.len() == FARTHEST_INSERTION {
            heap.set_argument(self.0, IS_SORTED, Term::NIL);
        }
        let list = heap.list_with_tail(newer.into_iter().chain([suspension.term]), older);
        heap.set_argument(self.0, LIST, list);
        heap.set_argument(self.0, LENGTH, Term::index(self.len(heap) + 1));
    }

    /// Its living suspensions and `more`, each once and newest first.
    pub fn living_with(self, heap: &Heap, more: &[Suspension]) -> Vec<Suspension> {
        let mut all = Suspension::living(heap, self.list(heap));
        all.extend(more);
        all.sort_by_key(|suspension| std::cmp::Reverse(suspension.id(heap)));
        all.dedup_by_key(|suspension| suspension.term);
        all
    }

    /// Adds many, which are newest first, in a time that grows with their number only.
    pub fn merge(self, heap: &mut Heap, more: &[Suspension]) {
        if self.len(heap) > FARTHEST_INSERTION * more.len() {
            more.iter().rev().for_each(|&one| self.add(heap, one));
        } else {
            self.rebuild(heap, more);
        }
    }

    fn rebuild(self, heap: &mut Heap, more: &[Suspension]) {
        let all = self.living_with(heap, more);
        if heap.argument(self.0, IS_SORTED) != Term::TRUE {
            heap.set_argument(self.0, IS_SORTED, Term::TRUE);
        }
        let list = heap.list_with_tail(all.iter().map(|suspension| suspension.term), Term::NIL);
        self.set(heap, list, all.len(), 0);
    }

    /// Must follow the death of one of its suspensions. Says whether the list was rebuilt.
    pub fn note_death(self, heap: &mut Heap) -> bool {
        let (mut list, mut length) = (Term::NIL, self.len(heap));
        let mut dead = count_at(heap, self.0, DEAD) + 1;
        for (listed, part) in Suspension::listed(heap, self.list(heap)) {
            if listed.is_alive(heap) {
                list = part;
                break;
            }
            (length, dead) = (length.saturating_sub(1), dead.saturating_sub(1));
        }
        let is_mostly_dead = 2 * dead > length;
        if is_mostly_dead {
            self.rebuild(heap, &[]);
        } else {
            self.set(heap, list, length, dead);
        }
        is_mostly_dead
    }

    fn set(self, heap: &mut Heap, list: Term, length: usize, dead: usize) {
        heap.set_argument(self.0, LIST, list);
        heap.set_argument(self.0, LENGTH, Term::index(length));
        heap.set_argument(self.0, DEAD, Term::index(dead));
    }
}
