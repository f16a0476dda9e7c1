//! The engine's only `unsafe` code: vectors that are indexed without a check.
//!
//! The heap, the trail, the stack, the choice points and the code are read several times in each
//! instruction, and checking those indices takes a seventh of the time of plain Prolog.
//!
//! # Invariant
//!
//! Each index into one of these comes from the engine itself: from a pointer in a live term, a frame,
//! a choice point or an instruction. None is a number that a program can choose: the position of an
//! argument that a builtin asks for is checked against the arity in every build. The one promise
//! that the engine needs from its callers is that of [`crate::Term`], not to use a term after
//! backtracking or a collection. Builds with debug assertions, which the tests and the fuzzers are,
//! check every index. Ranges are always checked.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut, Index, IndexMut, Range, RangeFrom, RangeFull};

#[derive(Clone)]
pub(crate) struct Unchecked<T>(Vec<T>);

impl<T> Unchecked<T> {
    /// The last item, which must exist.
    #[inline(always)]
    pub fn top(&mut self) -> &mut T {
        let last = self.0.len().wrapping_sub(1);
        &mut self[last]
    }
}

impl<T> Index<usize> for Unchecked<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        debug_assert!(index < self.0.len());
        // SAFETY: the module's invariant.
        unsafe { &*self.0.as_ptr().add(index) }
    }
}

impl<T> IndexMut<usize> for Unchecked<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.0.len());
        // SAFETY: the module's invariant.
        unsafe { &mut *self.0.as_mut_ptr().add(index) }
    }
}

macro_rules! checked_ranges {
    ($($range:ty),*) => {$(
        impl<T> Index<$range> for Unchecked<T> {
            type Output = [T];

            #[inline(always)]
            fn index(&self, range: $range) -> &[T] {
                &self.0[range]
            }
        }

        impl<T> IndexMut<$range> for Unchecked<T> {
            #[inline(always)]
            fn index_mut(&mut self, range: $range) -> &mut [T] {
                &mut self.0[range]
            }
        }
    )*};
}

checked_ranges!(Range<usize>, RangeFrom<usize>, RangeFull);

impl<T> Default for Unchecked<T> {
    fn default() -> Self {
        Unchecked(Vec::new())
    }
}

impl<T> From<Vec<T>> for Unchecked<T> {
    fn from(items: Vec<T>) -> Self {
        Unchecked(items)
    }
}

impl<T> Deref for Unchecked<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Unchecked<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic(expected = "index < self.0.len()")]
    fn tests_check_every_index() {
        let _ = Unchecked::from(vec![1, 2])[2];
    }
}
