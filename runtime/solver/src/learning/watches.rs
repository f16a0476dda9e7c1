//! The watch lists: what to visit when a literal becomes true.
//!
//! The literals of a signed variable share at most 256 lists, each for a run of neighbouring values.
//! So a small domain has a list for each literal, and a wide one costs no more.

use super::lit::{Lit, SignedVar};

const LIST_BITS: u32 = 8;
const UNALLOCATED: u32 = u32::MAX;
const KIND_SHIFT: u32 = 29;

/// What to do when a watched literal becomes true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    /// Make the blocker true: this is a clause of two literals.
    Blocker,
    Clause(u32),
    /// Make the other literals of this at-most-one group false.
    AtMostOne(u32),
    /// The literal is the condition of this sum, or of this difference.
    Sum(u32),
    Difference(u32),
    Propagator(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// While this is true there is nothing to do.
    pub blocker: Lit,
    target: u32,
    /// Which of the literals that share its list it waits for.
    pub place: u32,
}

impl Watch {
    #[inline]
    pub fn target(self) -> Target {
        let number = self.target & ((1 << KIND_SHIFT) - 1);
        match self.target >> KIND_SHIFT {
            0 => Target::Clause(number),
            1 => Target::Blocker,
            2 => Target::AtMostOne(number),
            3 => Target::Sum(number),
            4 => Target::Difference(number),
            _ => Target::Propagator(number),
        }
    }
}

/// How the literals of one signed variable are buckets over lists.
#[derive(Clone, Copy)]
pub(super) struct Buckets {
    /// The weakest literal that was open when the variable was made.
    pub base: Lit,
    first: u32,
    pub count: u16,
    /// A list serves 2 to this power of literals.
    pub shift: u8,
}

impl Buckets {
    /// The run that a literal falls in, and its place there.
    #[inline]
    pub fn locate(self, lit: Lit) -> (usize, u32) {
        let offset = lit.0 - self.base.0;
        (
            (offset >> self.shift) as usize,
            (offset & ((1 << self.shift) - 1)) as u32,
        )
    }

    /// The number of the list of the first run, unless nothing was ever watched.
    #[inline]
    pub fn first(self) -> Option<usize> {
        (self.first != UNALLOCATED).then_some(self.first as usize)
    }
}

#[derive(Clone, Default)]
pub(super) struct Watches {
    buckets: Vec<Buckets>,
    pub lists: Vec<Vec<Watch>>,
}

impl Watches {
    pub fn add_variable(&mut self, var: SignedVar, min: i64, max: i64) {
        let last = (max - min - 1).max(0) as u64;
        let shift = (u64::BITS - last.leading_zeros()).saturating_sub(LIST_BITS) as u8;
        let count = (last >> shift) as u16 + 1;
        let bases = [var.at_least(min + 1), var.at_most(max - 1)];
        self.buckets.extend(bases.map(|base| Buckets {
            base,
            first: UNALLOCATED,
            count,
            shift,
        }));
    }

    pub fn bytes(&self) -> usize {
        let watches = self.lists.iter().map(|list| size_of_val(&list[..]));
        size_of_val(&self.lists[..]) + watches.sum::<usize>()
    }

    #[inline]
    pub fn buckets(&self, var: SignedVar) -> Buckets {
        self.buckets[var.index()]
    }

    /// The list of a literal that is watched.
    pub fn list_of(&self, lit: Lit) -> usize {
        let buckets = self.buckets(lit.var());
        buckets.first as usize + buckets.locate(lit).0
    }

    /// `lit` must have been open when its variable was made.
    #[inline]
    pub fn add(&mut self, lit: Lit, target: Target, blocker: Lit) {
        let buckets = &mut self.buckets[lit.var().index()];
        if buckets.first == UNALLOCATED {
            buckets.first = self.lists.len() as u32;
            self.lists
                .resize_with(self.lists.len() + usize::from(buckets.count), Vec::new);
        }
        let (kind, number) = match target {
            Target::Clause(number) => (0, number),
            Target::Blocker => (1, 0),
            Target::AtMostOne(number) => (2, number),
            Target::Sum(number) => (3, number),
            Target::Difference(number) => (4, number),
            Target::Propagator(number) => (5, number),
        };
        let (run, place) = buckets.locate(lit);
        let watch = Watch {
            blocker,
            target: kind << KIND_SHIFT | number,
            place,
        };
        self.lists[buckets.first as usize + run].push(watch);
    }
}
