//! Two caches that make a subscript take constant time: the places of keys, and the cells of lists.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;
use tauten_engine::{Compound, Functor, Heap, ListCursor, Machine, Term};

/// Up to this many keys or list cells, a plain scan is quicker than a cache.
const FEW: usize = 12;

/// The cache of keys starts afresh when it has this many more entries than the keys being added.
const MOST_OTHER_KEYS: usize = 1 << 22;

/// Where keys with a given hash have been seen, among a given number of keys. Each hit is checked
/// against the array itself, so an entry never needs to be invalidated.
#[derive(Default)]
struct KeyPlaces(FxHashMap<(usize, u64), SmallVec<[u32; 2]>>);

fn key_hash(heap: &Heap, key: Term) -> u64 {
    let mut hasher = FxHasher::default();
    for part in heap.subterms(key) {
        if part.as_small().is_some() || part.as_atom().is_some() {
            part.hash(&mut hasher);
        } else {
            heap.string_text(part).hash(&mut hasher);
        }
    }
    hasher.finish()
}

/// The place of a ground key among the arguments of `keys`, from 0.
pub(super) fn place_of_key(m: &mut Machine, keys: Compound, key: Term) -> Option<usize> {
    let count = keys.functor.arity();
    let is_at = |heap: &Heap, place| {
        let other = heap.argument(keys, place);
        other == key || key.as_atom().is_none() && heap.compare(other, key).is_eq()
    };
    if count <= FEW {
        return (0..count).find(|&place| is_at(&m.heap, place));
    }
    let (KeyPlaces(places), heap) = m.state_and_heap();
    let seen = places.get(&(count, key_hash(heap, key)));
    let mut seen = seen.into_iter().flatten().map(|&place| place as usize);
    if let Some(place) = seen.find(|&place| is_at(heap, place)) {
        return Some(place);
    }
    let found = (0..count).find(|&place| is_at(heap, place))?;
    if places.len() > count + MOST_OTHER_KEYS {
        places.clear();
    }
    for place in 0..count {
        let hash = key_hash(heap, heap.argument(keys, place));
        let seen = places.entry((count, hash)).or_default();
        if !seen.contains(&(place as u32)) {
            seen.push(place as u32);
        }
    }
    Some(found)
}

/// A list that a comprehension shares with its clause, and so cannot change while that runs.
#[derive(Clone, Copy)]
pub(super) struct SharedList {
    /// It differs for each run of a comprehension.
    serial: Term,
    /// The term that marks the list. Whatever is older outlives backtracking in the comprehension.
    mark: Term,
}

/// The first cells of shared lists and of the lists within them, since the last collection.
#[derive(Default)]
struct ListCells {
    cells: FxHashMap<[Term; 2], Vec<Term>>,
    collections: u64,
    serials: usize,
}

impl SharedList {
    /// Marks a term, if it is a list.
    pub fn mark(m: &mut Machine, term: Term) -> Term {
        if m.heap.arguments_of::<2>(term, Functor::LIST).is_none() {
            return term;
        }
        let serials = &mut m.state::<ListCells>().serials;
        *serials += 1;
        let serial = Term::index(*serials);
        m.heap
            .compound(Functor::SHARED_LIST.name(), &[serial, term])
    }

    /// A resolved term without its mark.
    #[inline]
    pub fn unmark(heap: &Heap, term: Term) -> (Term, Option<SharedList>) {
        match heap.arguments_of(term, Functor::SHARED_LIST) {
            Some([serial, list]) => (list, Some(SharedList { serial, mark: term })),
            None => (term, None),
        }
    }
}

/// The element of a list at `place`, from 0.
pub(super) fn list_element(
    m: &mut Machine,
    list: Term,
    place: usize,
    shared: Option<SharedList>,
) -> Option<Term> {
    let walk = |heap: &Heap, list, steps| {
        let mut cursor = ListCursor::new(heap, list);
        std::iter::from_fn(|| cursor.next(heap)).nth(steps)
    };
    let Some(shared) = shared.filter(|shared| place > FEW && list.is_older_than(shared.mark))
    else {
        return walk(&m.heap, list, place);
    };
    let collections = m.statistics.collections;
    let (cache, heap) = m.state_and_heap::<ListCells>();
    if cache.collections != collections {
        cache.cells.clear();
        cache.collections = collections;
    }
    let cells = cache.cells.entry([shared.serial, list]);
    let cells = cells.or_insert_with(|| vec![list]);
    let mut cursor = ListCursor::new(heap, cells[cells.len() - 1]);
    while cells.len() <= place
        && cursor.next(heap).is_some()
        && cursor.rest().is_older_than(shared.mark)
    {
        cells.push(cursor.rest());
    }
    let nearest = place.min(cells.len() - 1);
    walk(heap, cells[nearest], place - nearest)
}
