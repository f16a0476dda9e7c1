//! Finds the tables that `abolish_table_subgoals/1` means, without going through all of them.

use rustc_hash::FxHashMap;
use tauten_engine::{Compound, Functor, Heap, Record, Term};

use super::Call;
use super::schedule::{Status, Tables, Variant};
use crate::terms::hashing::{ground_mask, key_hash};

/// The tables of one predicate, by some of their arguments.
#[derive(Default)]
pub(super) struct Index {
    /// How many of the tables that were begun it has seen.
    seen: usize,
    /// By the hash of those arguments, or `None` where they have a variable.
    buckets: FxHashMap<Option<u64>, Vec<Variant>>,
}

/// By the predicate, and a bit for each argument of the key.
pub(super) type Indexes = FxHashMap<(Functor, u64), Index>;

fn goal_of(heap: &Heap, call: Term) -> Option<Compound> {
    heap.as_callable(Call::of(heap, call).ok()?.goal)
}

fn unifies(heap: &mut Heap, call: &Record, pattern: Term) -> bool {
    heap.tentatively(|heap| {
        let call = heap.instantiate(call);
        heap.unify(pattern, call)
    })
}

/// Forgets the tables of the calls that unify with `pattern`, or all if that is no call.
pub(super) fn abolish(heap: &mut Heap, tables: &mut Tables, pattern: Term) {
    let Some(goal) = goal_of(heap, pattern) else {
        return tables.forget_all();
    };
    let mask = ground_mask(heap, goal, u64::BITS as usize);
    let mut index = tables
        .indexes
        .remove(&(goal.functor, mask))
        .unwrap_or_default();
    for &variant in &tables.begun[index.seen..] {
        heap.tentatively(|heap| {
            let call = heap.instantiate(tables.call(variant));
            if let Some(own) = goal_of(heap, call).filter(|own| own.functor == goal.functor) {
                let bucket = index.buckets.entry(key_hash(heap, own, mask));
                bucket.or_default().push(variant);
            }
        });
    }
    index.seen = tables.begun.len();
    for hash in [key_hash(heap, goal, mask), None] {
        let Some(bucket) = index.buckets.get_mut(&hash) else {
            continue;
        };
        bucket.retain(|&variant| {
            if unifies(heap, tables.call(variant), pattern) {
                tables.forget(variant);
            }
            matches!(tables.status(variant), Some(Status::Complete(_)))
        });
    }
    tables.indexes.insert((goal.functor, mask), index);
    tables.compact();
}
