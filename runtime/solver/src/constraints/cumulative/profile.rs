//! The use of a resource over time. Both time-tables and the check of a solution build it here.

use smallvec::SmallVec;

use crate::number::Number;

/// A span of time in which so much is used.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Segment<N> {
    pub from: N,
    pub to: N,
    pub load: N,
}

/// Appends to `profile` the sum of the `parts`, from left to right.
#[inline]
pub(super) fn add_up<N: Number>(parts: &[Segment<N>], profile: &mut SmallVec<[Segment<N>; 16]>) {
    let mut changes = SmallVec::<[(N, N); 32]>::new();
    for part in parts
        .iter()
        .filter(|part| part.from < part.to && part.load.is_positive())
    {
        changes.push((part.from.clone(), part.load.clone()));
        changes.push((part.to.clone(), part.load.negated()));
    }
    changes.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    let mut load = N::zero();
    for pair in changes.windows(2) {
        load = load + pair[0].1.clone();
        if pair[0].0 < pair[1].0 && load.is_positive() {
            profile.push(Segment {
                from: pair[0].0.clone(),
                to: pair[1].0.clone(),
                load: load.clone(),
            });
        }
    }
}
