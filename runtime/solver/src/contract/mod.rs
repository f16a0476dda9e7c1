//! Real constraints as one graph of expressions, and the contractors that narrow a box with it.
//!
//! A contractor returns `None` when it proves that the box holds no solution.

pub(crate) mod asymptote;
pub(crate) mod builder;
pub(crate) mod contraction;
pub(crate) mod curve;
pub(crate) mod difference;
pub(crate) mod elimination;
pub(crate) mod envelope;
pub(crate) mod graph;
pub(crate) mod hessian;
pub(crate) mod jacobian;
pub(crate) mod newton;
pub(crate) mod node;
pub(crate) mod redundancy;
pub(crate) mod shaving;
pub(crate) mod sparse;
pub(crate) mod sum;
pub(crate) mod univariate;

pub(crate) use builder::{Builder, Leaf};
pub(crate) use difference::Difference;
pub(crate) use graph::{Graph, Verdict};

use crate::number::real::Interval;
use crate::number::real::rounding::Loose;

/// An interval with cheaper and slightly wider rounding, for the inner loops of the contractors.
pub(crate) type Fast = Interval<Loose>;

/// Adds up each run of adjacent terms that have the same `key`.
pub(crate) fn merge_like_terms<T, K: PartialEq>(
    terms: &mut Vec<T>,
    key: impl Fn(&T) -> K,
    add: impl Fn(&mut T, &T),
) {
    terms.dedup_by(|term, sum| {
        let is_like = key(term) == key(sum);
        if is_like {
            add(sum, term);
        }
        is_like
    });
}
