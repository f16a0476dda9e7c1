//! Indexes for `find_chr_constraint/1`, which are made when it asks for a key.
//!
//! They are off the heap, so that one which is made inside `forall/2` or `\+` outlasts the
//! backtracking. An index mirrors the list of a store. Between two compactions that list only grows
//! and shrinks at its head, so the index catches up by walking from there to a cell that it knows.

use rustc_hash::FxHashMap;
use tauten_engine::{Compound, Heap, Machine, Term};

use super::store::Store;
use super::suspension::{KEYED_ARGUMENTS, Suspension};
use crate::terms::hashing::{ground_mask, key_hash};

/// A store of up to so many constraints is simply searched.
const LONGEST_UNINDEXED: usize = 16;

/// After so many candidates the rest of the store follows, since the caller may want only one.
const MOST_CANDIDATES: usize = 256;

struct Entry {
    id: usize,
    /// The part of the store's list that starts with the suspension.
    cell: Term,
    /// `None` if the key had a variable when the constraint was stored.
    hash: Option<u64>,
}

#[derive(Default)]
struct Index {
    /// The collection of garbage and the compaction of the list after which the cells were noted.
    version: (u64, usize),
    /// Oldest first.
    entries: Vec<Entry>,
    /// Places in `entries`, in order.
    buckets: FxHashMap<Option<u64>, Vec<usize>>,
}

/// By the kind of constraint, and the arguments of the key.
#[derive(Default)]
struct Indexes(FxHashMap<(usize, u64), Index>);

impl Index {
    fn catch_up(&mut self, heap: &Heap, list: Term, mask: u64) {
        let (mut added, mut kept) = (Vec::new(), 0);
        for (suspension, cell) in Suspension::listed(heap, list) {
            let id = suspension.id(heap);
            if let Ok(place) = self.entries.binary_search_by_key(&id, |entry| entry.id)
                && self.entries[place].cell == cell
            {
                kept = place + 1;
                break;
            }
            let hash = heap
                .as_compound(suspension.constraint(heap))
                .filter(|_| suspension.open_arguments(heap) & mask == 0)
                .and_then(|constraint| key_hash(heap, constraint, mask));
            added.push(Entry { id, cell, hash });
        }
        for gone in self.entries.drain(kept..) {
            self.buckets.entry(gone.hash).or_default().pop();
        }
        for entry in added.into_iter().rev() {
            let bucket = self.buckets.entry(entry.hash).or_default();
            bucket.push(self.entries.len());
            self.entries.push(entry);
        }
    }

    fn candidates(&self, heap: &mut Heap, hash: Option<u64>) -> Term {
        let buckets = [hash, None].map(|hash| self.buckets.get(&hash));
        let newest = buckets.into_iter().flatten();
        let newest = newest.flat_map(|bucket| bucket.iter().rev().take(MOST_CANDIDATES + 1));
        let mut places: Vec<usize> = newest.copied().collect();
        places.sort_unstable_by_key(|&place| std::cmp::Reverse(place));
        let rest = (places.get(MOST_CANDIDATES)).map_or(Term::NIL, |&at| self.entries[at].cell);
        let suspensions: Vec<_> = (places.iter().take(MOST_CANDIDATES))
            .filter_map(|&place| Suspension::listed(heap, self.entries[place].cell).next())
            .map(|(suspension, _)| suspension.term)
            .collect();
        heap.list_with_tail(suspensions, rest)
    }
}

/// The suspensions of a store whose constraints may unify with `pattern`, among others, newest first.
pub(super) fn candidates(m: &mut Machine, store: &Store, pattern: Option<Compound>) -> Term {
    let list = store.all.list(&m.heap);
    let Some(pattern) = pattern.filter(|_| store.all.len(&m.heap) > LONGEST_UNINDEXED) else {
        return list;
    };
    let mask = ground_mask(&m.heap, pattern, KEYED_ARGUMENTS);
    if mask == 0 {
        return list;
    }
    let version = (m.statistics.collections, store.compaction(&m.heap));
    let (Indexes(indexes), heap) = m.state_and_heap();
    let index = indexes.entry((store.all.kind(heap), mask)).or_default();
    if index.version != version {
        *index = Index {
            version,
            ..Index::default()
        };
    }
    index.catch_up(heap, list, mask);
    let hash = key_hash(heap, pattern, mask);
    index.candidates(heap, hash)
}
