//! Hashes the ground arguments of terms, for the indexes of CHR and of tabling.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use tauten_engine::{Compound, Heap, Term, View};

/// Only so many subterms count, so that a cyclic term has a hash.
const HASHED_SUBTERMS: usize = 1024;

/// The hash of some terms, unless they have a variable.
#[inline]
pub(crate) fn ground_hash(heap: &Heap, terms: impl Iterator<Item = Term>) -> Option<u64> {
    let mut hasher = FxHasher::default();
    for term in terms {
        if term.as_small().is_some() || term.as_atom().is_some() {
            term.hash(&mut hasher);
        } else {
            hash_structure(heap, term, &mut hasher)?;
        }
    }
    Some(hasher.finish())
}

fn hash_structure(heap: &Heap, term: Term, hasher: &mut FxHasher) -> Option<()> {
    heap.is_ground(term).then_some(())?;
    let mut pending = smallvec::SmallVec::<[Term; 16]>::from_slice(&[term]);
    for counted in 0..HASHED_SUBTERMS {
        let Some(part) = pending.pop().map(|part| heap.resolve(part)) else {
            break;
        };
        match heap.view(part) {
            View::Integer(value) => value.hash(hasher),
            View::Atom(_) => part.hash(hasher),
            View::Float(value) => value.to_bits().hash(hasher),
            View::String => heap.string_text(part).hash(hasher),
            View::BigInteger | View::Rational => {
                heap.number(part)?.to_rational()?.parts().hash(hasher)
            }
            View::Compound(found) => {
                found.functor.hash(hasher);
                let arguments = heap.arguments(found).iter();
                pending.extend(arguments.take(HASHED_SUBTERMS - counted).rev().copied());
            }
            View::Variable => {}
        }
    }
    Some(())
}

/// A bit for each of the first `count` arguments that is ground.
pub(crate) fn ground_mask(heap: &Heap, compound: Compound, count: usize) -> u64 {
    let arguments = heap.arguments(compound).iter().take(count).enumerate();
    arguments
        .filter(|&(_, &argument)| heap.is_ground(argument))
        .map(|(position, _)| 1 << position)
        .sum()
}

/// The hash of the arguments that have a bit in `mask`, unless they have a variable.
pub(crate) fn key_hash(heap: &Heap, compound: Compound, mask: u64) -> Option<u64> {
    let positions = 0..compound.functor.arity().min(u64::BITS as usize);
    let keyed = positions.filter(|position| mask >> position & 1 == 1);
    ground_hash(
        heap,
        keyed.map(|position| heap.argument(compound, position)),
    )
}
