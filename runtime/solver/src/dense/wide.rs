//! Narrows the dense domains that span more than 64 integers.

use super::cells::{Cell, Cells};
use super::holes::Holes;
use crate::model::{Failure, Outcome, Space, Var};
use crate::number::interval::Interval;
use crate::number::{Domain, Number};

/// What a change to [`Holes`] replaced.
#[derive(Clone)]
pub(super) enum OldHoles {
    Word {
        start: i64,
        bits: u64,
    },
    /// There was no gap at this position.
    Gap(usize),
}

impl Cells {
    /// How many gaps a very wide domain has had made in it. Each new hole adds one.
    pub(super) fn gap_count(&self, var: Var) -> Option<usize> {
        match &self.holes[var.index()] {
            Holes::Gaps(gaps) if !self.cell(var).is_small() => Some(gaps.len()),
            _ => None,
        }
    }

    pub(super) fn undo_holes(&mut self, length: usize) {
        for (var, old) in self.hole_trail.drain(length..).rev() {
            match (&mut self.holes[var.index()], old) {
                (Holes::Bits(set), OldHoles::Word { start, bits }) => *set.word_mut(start) = bits,
                (Holes::Gaps(gaps), OldHoles::Gap(position)) => gaps.remove(position),
                _ => unreachable!("holes keep their form"),
            }
        }
    }

    /// Shrinks a domain to the integers from `min` to `max` that are not holes.
    #[inline(always)]
    pub(super) fn shrink_wide(&mut self, var: Var, min: i64, max: i64) -> Outcome {
        let holes = &self.holes[var.index()];
        let (min, max) = if holes.is_empty() {
            (min, max)
        } else {
            holes.hull(min, max).ok_or(Failure)?
        };
        let bits = if max - min < 64 {
            holes.window(min) & u64::MAX >> (63 - (max - min))
        } else {
            u64::MAX
        };
        self.shrink(var, min, max, bits.rotate_left(min as u32));
        Ok(())
    }

    /// Takes away a value that lies within the bounds.
    #[inline(never)]
    pub(super) fn remove_from_wide(&mut self, var: Var, value: i64) -> Outcome {
        let Cell { min, max, .. } = *self.cell(var);
        if value == min || value == max {
            let (min, max) = (min + i64::from(value == min), max - i64::from(value == max));
            return self.shrink_to_bounds(var, min, max);
        }
        match &self.holes[var.index()] {
            holes if holes.window(value) & 1 == 0 => return Ok(()),
            Holes::Bits(set) => {
                let start = set.word_start(value);
                self.clear_bits(var, start, 1 << (value - start));
            }
            Holes::Gaps(_) => self.add_gap(var, value, value),
        }
        self.shrink(var, min, max, u64::MAX);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn intersect_wide(&mut self, var: Var, allowed: &Domain) -> Outcome {
        let (min, max) = (i64::from_int(&allowed.min()), i64::from_int(&allowed.max()));
        self.narrow(var, Interval::new(min, max))?;
        if allowed.is_range() {
            return Ok(());
        }
        self.keep_set(var, |_, start| allowed.window(start), |_| allowed.clone())
    }

    #[inline(never)]
    pub(super) fn align_wide(&mut self, x: Var, y: Var, mirrored: bool, offset: i64) -> Outcome {
        self.keep_image(x, y, mirrored, offset)?;
        self.keep_image(y, x, mirrored, if mirrored { offset } else { -offset })
    }

    /// Keeps the values `offset + s`, or `offset - s` where `mirrored`, for `s` in `source`.
    #[inline]
    fn keep_image(&mut self, var: Var, source: Var, mirrored: bool, offset: i64) -> Outcome {
        let cell = *self.cell(source);
        let (min, max) = if mirrored {
            (-cell.max, -cell.min)
        } else {
            (cell.min, cell.max)
        };
        self.narrow(var, Interval::new(offset + min, offset + max))?;
        if !cell.is_small() && self.holes[source.index()].is_empty() {
            return Ok(());
        }
        self.keep_set(
            var,
            |cells, start| {
                if mirrored {
                    cells.window(source, offset - start - 63).reverse_bits()
                } else {
                    cells.window(source, start - offset)
                }
            },
            |cells| cells.domain(source).image(mirrored, &offset.into()),
        )
    }

    /// Keeps the members of a set that is given twice: by its windows, and whole.
    fn keep_set(
        &mut self,
        var: Var,
        window: impl Fn(&Cells, i64) -> u64,
        whole: impl FnOnce(&Cells) -> Domain,
    ) -> Outcome {
        let cell = *self.cell(var);
        if cell.is_small() {
            return self.keep_bits(var, window(self, cell.min));
        }
        let changes = self.hole_trail.len();
        if let Holes::Bits(set) = &self.holes[var.index()] {
            for start in (set.word_start(cell.min)..=cell.max).step_by(64) {
                self.clear_bits(var, start, self.window(var, start) & !window(self, start));
            }
        } else {
            let lost = whole(self)
                .complement()
                .and_then(|out| out.intersection(&self.domain(var)));
            for (min, max) in lost.iter().flat_map(Domain::ranges) {
                self.add_gap(var, i64::from_int(&min), i64::from_int(&max));
            }
        }
        if self.hole_trail.len() == changes {
            return Ok(());
        }
        self.shrink_to_bounds(var, cell.min, cell.max)
    }

    /// Clears bits in the word of a bit set that begins at `start`.
    fn clear_bits(&mut self, var: Var, start: i64, lost: u64) {
        if let (Holes::Bits(set), 1..) = (&mut self.holes[var.index()], lost) {
            let word = set.word_mut(start);
            self.hole_trail
                .push((var, OldHoles::Word { start, bits: *word }));
            *word &= !lost;
        }
    }

    fn add_gap(&mut self, var: Var, min: i64, max: i64) {
        if let Holes::Gaps(gaps) = &mut self.holes[var.index()] {
            self.hole_trail
                .push((var, OldHoles::Gap(gaps.insert(min, max))));
        }
    }
}
