//! The holes of a domain too wide for a bit set, as a sorted list of ranges.

use crate::number::domain::range_mask;
use crate::number::{Domain, Number};

/// Disjoint ranges of missing values, in ascending order. They may touch: leaving them unmerged
/// means that removing one range undoes a change.
#[derive(Clone, Default)]
pub(super) struct Gaps(Vec<(i64, i64)>);

impl Gaps {
    pub fn of(domain: &Domain) -> Gaps {
        let ends = domain.ranges().map(|(_, max)| i64::from_int(&max) + 1);
        Gaps(
            ends.zip(
                domain
                    .ranges()
                    .skip(1)
                    .map(|(min, _)| i64::from_int(&min) - 1),
            )
            .collect(),
        )
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds a range that has no value in common with the others, and gives its position.
    pub fn insert(&mut self, min: i64, max: i64) -> usize {
        let position = self.0.partition_point(|&(_, end)| end < min);
        self.0.insert(position, (min, max));
        position
    }

    pub fn remove(&mut self, position: usize) {
        self.0.remove(position);
    }

    /// The gaps that have a value from `min` to `max`.
    fn meeting(&self, min: i64, max: i64) -> &[(i64, i64)] {
        let rest = &self.0[self.0.partition_point(|&(_, end)| end < min)..];
        &rest[..rest.partition_point(|&(start, _)| start <= max)]
    }

    pub fn window(&self, start: i64) -> u64 {
        let gaps = self.meeting(start, start + 63).iter();
        gaps.fold(u64::MAX, |bits, &(min, max)| {
            bits & !range_mask(start, min, max)
        })
    }

    /// Moves each bound inwards to a value that is in no gap.
    pub fn hull(&self, mut min: i64, mut max: i64) -> (i64, i64) {
        let mut gaps = self.meeting(min, max);
        while let Some(&(_, end)) = gaps.split_off_first().filter(|&&(start, _)| start <= min) {
            min = end + 1;
        }
        let mut gaps = self.meeting(min, max);
        while let Some(&(start, _)) = gaps.split_off_last().filter(|&&(_, end)| end >= max) {
            max = start - 1;
        }
        (min, max)
    }

    /// The runs of values from `min` to `max`. Some may be empty.
    pub fn runs(&self, min: i64, max: i64) -> impl Iterator<Item = (i64, i64)> {
        let gaps = self.meeting(min, max);
        let starts = [min]
            .into_iter()
            .chain(gaps.iter().map(|&(_, end)| end + 1));
        starts.zip(gaps.iter().map(|&(start, _)| start - 1).chain([max]))
    }
}
