//! Domains in a flat array of machine words, with a trail to undo their changes.

use super::holes::Holes;
use crate::domain::{range_mask, realign};
use crate::interval::Interval;
use crate::number::Number;
use crate::space::{Events, Failure, Outcome, Space};
use crate::{Domain, Var};

/// One domain. It is small while it spans at most 64 integers, and otherwise wide.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Cell {
    min: i64,
    max: i64,
    /// Bit `i` stands for `min + i` in a small domain. 0 in a wide one.
    bits: u64,
    /// The depth at which the cell was last put on the trail, or 0 if it never was.
    stamp: u32,
    /// The changes that are yet to wake anything.
    events: Events,
    /// The changes that can wake something.
    watched: Events,
    /// Whether a wide domain must consult its [`Holes`].
    has_holes: bool,
}

/// What a change to [`Holes`] replaced.
#[derive(Clone)]
enum OldHoles {
    Word { start: i64, bits: u64 },
    Ranges(Domain),
}

/// A moment that [`Cells::undo`] can go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    cells: usize,
    holes: usize,
    unfixed: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Cells {
    cells: Vec<Cell>,
    holes: Vec<Holes>,
    /// Holds a cell at most once for each depth.
    trail: Vec<(Var, Cell)>,
    hole_trail: Vec<(Var, OldHoles)>,
    /// How many marks are outstanding.
    depth: u32,
    unfixed: usize,
    /// The variables with events that are yet to wake anything.
    pub(super) changed: Vec<Var>,
    /// The fixed variables whose immediate propagators are yet to run.
    pub(super) newly_fixed: Vec<(Var, Events)>,
}

impl Cells {
    /// Adds a variable, unless its bounds are too large for machine arithmetic.
    pub(super) fn add(&mut self, domain: &Domain) -> Option<Var> {
        let (min, max) = (domain.min().to_machine()?, domain.max().to_machine()?);
        let bits = if max - min < 64 { domain.window(min) } else { 0 };
        let (events, watched, has_holes) = (Events::NONE, Events::NONE, !domain.is_range());
        self.cells.push(Cell { min, max, bits, stamp: 0, events, watched, has_holes });
        self.holes.push(Holes::of(domain, min, max));
        self.unfixed += usize::from(min != max);
        Some(Var(self.cells.len() as u32 - 1))
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Has `events` on `var` reported in `changed`.
    pub(super) fn watch(&mut self, var: Var, events: Events) {
        self.cells[var.index()].watched |= events;
    }

    #[inline]
    pub(super) fn take_events(&mut self, var: Var) -> Events {
        std::mem::take(&mut self.cells[var.index()].events)
    }

    pub(super) fn are_all_fixed(&self) -> bool {
        self.unfixed == 0
    }

    /// Each variable whose domain has shrunk since it was added.
    pub(super) fn narrowed(&self) -> impl Iterator<Item = Var> {
        self.trail.iter().filter(|(_, old)| old.stamp == 0).map(|&(var, _)| var)
    }

    /// No events may be pending.
    #[inline]
    pub(super) fn mark(&mut self) -> Mark {
        self.depth += 1;
        Mark { cells: self.trail.len(), holes: self.hole_trail.len(), unfixed: self.unfixed }
    }

    /// Goes back to the latest outstanding mark.
    #[inline]
    pub(super) fn undo(&mut self, mark: Mark) {
        for &(var, old) in &self.trail[mark.cells..] {
            self.cells[var.index()] = old;
        }
        self.trail.truncate(mark.cells);
        if self.hole_trail.len() > mark.holes {
            self.undo_holes(mark.holes);
        }
        self.depth -= 1;
        self.unfixed = mark.unfixed;
        self.changed.clear();
        self.newly_fixed.clear();
    }

    fn undo_holes(&mut self, length: usize) {
        for (var, old) in self.hole_trail.drain(length..).rev() {
            match (&mut self.holes[var.index()], old) {
                (Holes::Bits(set), OldHoles::Word { start, bits }) => *set.word_mut(start) = bits,
                (holes, OldHoles::Ranges(set)) => *holes = Holes::Ranges(set),
                (Holes::Ranges(_), OldHoles::Word { .. }) => unreachable!("holes keep their form"),
            }
        }
    }

    /// Records that the domain has become strictly smaller.
    #[inline(always)]
    fn shrink(&mut self, var: Var, min: i64, max: i64, bits: u64) {
        let cell = &mut self.cells[var.index()];
        if cell.stamp <= self.depth {
            self.trail.push((var, *cell));
            cell.stamp = self.depth + 1;
        }
        let events = Events::of_change(min != cell.min, max != cell.max, min == max);
        (cell.min, cell.max, cell.bits) = (min, max, bits);
        if cell.watched.meets(events) {
            if cell.events == Events::NONE {
                self.changed.push(var);
            }
            cell.events |= events;
        }
        if min == max {
            self.unfixed -= 1;
            self.newly_fixed.push((var, events));
        }
    }

    /// Shrinks a domain to the values `start + i` for each set bit `i`, which are fewer than it has.
    #[inline]
    fn shrink_to_bits(&mut self, var: Var, start: i64, bits: u64) -> Outcome {
        if bits == 0 {
            return Err(Failure);
        }
        let skipped = bits.trailing_zeros();
        let (min, max) = (start + i64::from(skipped), start + i64::from(bits.ilog2()));
        self.shrink(var, min, max, bits >> skipped);
        Ok(())
    }

    /// Shrinks a domain to its values from `min` to `max`, which lie within its bounds.
    fn shrink_to_bounds(&mut self, var: Var, min: i64, max: i64) -> Outcome {
        let cell = &self.cells[var.index()];
        if min > max {
            Err(Failure)
        } else if cell.bits != 0 {
            let bits = (cell.bits & u64::MAX >> (63 - (max - cell.min))) >> (min - cell.min);
            self.shrink_to_bits(var, min, bits)
        } else if cell.has_holes {
            self.shrink_around_holes(var, min, max)
        } else {
            let bits = if max - min < 64 { u64::MAX >> (63 - (max - min)) } else { 0 };
            self.shrink(var, min, max, bits);
            Ok(())
        }
    }

    /// Shrinks a wide domain to the members of its holes' set from `min` to `max`.
    #[inline(never)]
    fn shrink_around_holes(&mut self, var: Var, min: i64, max: i64) -> Outcome {
        let holes = &self.holes[var.index()];
        let (min, max) = holes.hull(min, max).ok_or(Failure)?;
        let bits = if max - min < 64 { holes.window(min) & range_mask(min, min, max) } else { 0 };
        self.shrink(var, min, max, bits);
        self.cells[var.index()].has_holes = true;
        Ok(())
    }

    /// Which of the 64 integers from `start` on belong to the domain.
    #[inline]
    fn window(&self, var: Var, start: i64) -> u64 {
        let cell = &self.cells[var.index()];
        if cell.bits != 0 {
            return realign(cell.bits, cell.min, start);
        }
        let inside = range_mask(start, cell.min, cell.max);
        if cell.has_holes { inside & self.holes[var.index()].window(start) } else { inside }
    }

    /// Keeps the values of a small domain whose bits are set in `mask`.
    #[inline]
    fn keep_bits(&mut self, var: Var, mask: u64) -> Outcome {
        let Cell { min, bits, .. } = self.cells[var.index()];
        if bits & !mask == 0 { Ok(()) } else { self.shrink_to_bits(var, min, bits & mask) }
    }

    /// Takes away the values `start + i` for each set bit `i`.
    #[inline]
    pub(super) fn remove_bits(&mut self, var: Var, start: i64, mut bits: u64) -> Outcome {
        let cell = &self.cells[var.index()];
        if cell.bits != 0 {
            return self.keep_bits(var, !realign(bits, start, cell.min));
        }
        while bits != 0 {
            self.remove(var, start + i64::from(bits.trailing_zeros()))?;
            bits &= bits - 1;
        }
        Ok(())
    }

    /// Takes a value within its bounds from a wide domain.
    #[inline(never)]
    fn remove_from_wide(&mut self, var: Var, value: i64) -> Outcome {
        let Cell { min, max, .. } = self.cells[var.index()];
        if value == min || value == max {
            let (min, max) = (min + i64::from(value == min), max - i64::from(value == max));
            return self.shrink_to_bounds(var, min, max);
        }
        match &mut self.holes[var.index()] {
            Holes::Bits(set) => {
                let start = set.word_start(value);
                let (word, bit) = (set.word_mut(start), 1 << (value - start));
                if *word & bit == 0 {
                    return Ok(());
                }
                self.hole_trail.push((var, OldHoles::Word { start, bits: *word }));
                *word &= !bit;
            }
            Holes::Ranges(set) if !set.contains(&value.into()) => return Ok(()),
            Holes::Ranges(set) => {
                let smaller = set.without(&value.into()).ok_or(Failure)?;
                self.hole_trail.push((var, OldHoles::Ranges(std::mem::replace(set, smaller))));
            }
        }
        self.shrink(var, min, max, 0);
        self.cells[var.index()].has_holes = true;
        Ok(())
    }

    /// Keeps the members of a set that is given twice: by its windows, and whole.
    fn keep_set(
        &mut self,
        var: Var,
        window: impl Fn(&Cells, i64) -> u64,
        whole: impl FnOnce(&Cells) -> Domain,
    ) -> Outcome {
        let Cell { min, max, bits, .. } = self.cells[var.index()];
        if bits != 0 {
            return self.keep_bits(var, window(self, min));
        }
        let changes = self.hole_trail.len();
        if let Holes::Bits(set) = &self.holes[var.index()] {
            for start in (set.word_start(min)..=max).step_by(64) {
                let lost = self.window(var, start) & !window(self, start);
                if let (Holes::Bits(set), 1..) = (&mut self.holes[var.index()], lost) {
                    let word = set.word_mut(start);
                    self.hole_trail.push((var, OldHoles::Word { start, bits: *word }));
                    *word &= !lost;
                }
            }
        } else {
            let old = self.domain(var);
            let common = old.intersection(&whole(self)).ok_or(Failure)?;
            if let (Holes::Ranges(set), false) = (&mut self.holes[var.index()], common == old) {
                self.hole_trail.push((var, OldHoles::Ranges(std::mem::replace(set, common))));
            }
        }
        if self.hole_trail.len() > changes {
            self.shrink_around_holes(var, min, max)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn keep_wide_image(&mut self, var: Var, source: Var, mirrored: bool, offset: i64) -> Outcome {
        let Cell { min, max, bits, has_holes, .. } = self.cells[source.index()];
        let (min, max) = if mirrored { (-max, -min) } else { (min, max) };
        self.narrow(var, Interval::new(offset + min, offset + max))?;
        if bits == 0 && !has_holes {
            return Ok(());
        }
        self.keep_set(
            var,
            |cells, start| cells.image_window(source, mirrored, offset, start),
            |cells| cells.domain(source).image(mirrored, &offset.into()),
        )
    }

    /// Which of the 64 integers from `start` on are `offset ± s` for some `s` in `source`.
    #[inline]
    fn image_window(&self, source: Var, mirrored: bool, offset: i64, start: i64) -> u64 {
        if mirrored {
            self.window(source, offset - start - 63).reverse_bits()
        } else {
            self.window(source, start - offset)
        }
    }
}

impl Space for Cells {
    type Int = i64;

    #[inline]
    fn bounds(&self, var: Var) -> Interval<i64> {
        let cell = &self.cells[var.index()];
        Interval::new(cell.min, cell.max)
    }

    #[inline]
    fn contains(&self, var: Var, value: &i64) -> bool {
        self.window(var, *value) & 1 == 1
    }

    #[inline]
    fn size(&self, var: Var) -> i64 {
        let cell = &self.cells[var.index()];
        if cell.bits != 0 {
            cell.bits.count_ones().into()
        } else if cell.has_holes {
            self.holes[var.index()].count(cell.min, cell.max)
        } else {
            cell.max - cell.min + 1
        }
    }

    fn domain(&self, var: Var) -> Domain {
        let cell = &self.cells[var.index()];
        let domain = if cell.bits != 0 {
            Domain::from_bits(cell.min, cell.bits)
        } else if cell.has_holes {
            self.holes[var.index()].between(cell.min, cell.max)
        } else {
            Domain::range(cell.min.into(), cell.max.into())
        };
        domain.expect("a cell holds its bounds")
    }

    #[inline]
    fn narrow(&mut self, var: Var, bounds: Interval<i64>) -> Outcome {
        let cell = &self.cells[var.index()];
        if bounds.min <= cell.min && cell.max <= bounds.max {
            return Ok(());
        }
        self.shrink_to_bounds(var, bounds.min.max(cell.min), bounds.max.min(cell.max))
    }

    #[inline]
    fn remove(&mut self, var: Var, value: i64) -> Outcome {
        let cell = &self.cells[var.index()];
        let place = (value - cell.min) as u64;
        let bit = u64::from(place < 64) << (place & 63);
        if cell.bits & bit != 0 {
            self.shrink_to_bits(var, cell.min, cell.bits & !bit)
        } else if cell.bits == 0 && (cell.min..=cell.max).contains(&value) {
            self.remove_from_wide(var, value)
        } else {
            Ok(())
        }
    }

    fn intersect(&mut self, var: Var, allowed: &Domain) -> Outcome {
        if self.cells[var.index()].bits == 0 {
            let (min, max) = (i64::from_int(&allowed.min()), i64::from_int(&allowed.max()));
            self.narrow(var, Interval::new(min, max))?;
        }
        self.keep_set(var, |_, start| allowed.window(start), |_| allowed.clone())
    }

    #[inline]
    fn keep_image(&mut self, var: Var, source: Var, mirrored: bool, offset: i64) -> Outcome {
        let cell = &self.cells[var.index()];
        if cell.bits == 0 {
            return self.keep_wide_image(var, source, mirrored, offset);
        }
        self.keep_bits(var, self.image_window(source, mirrored, offset, cell.min))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solver;

    fn random_domain(rng: &mut fastrand::Rng, spread: i64) -> Domain {
        let starts: Vec<_> = (0..rng.usize(1..6)).map(|_| rng.i64(-spread..spread)).collect();
        let ranges = starts.iter().map(|&min| (min.into(), (min + rng.i64(0..spread)).into()));
        Domain::from_ranges(ranges).unwrap()
    }

    fn change<S: Space>(space: &mut S, rng: &mut fastrand::Rng, spread: i64) -> Outcome {
        let (var, other) = if rng.bool() { (Var(0), Var(1)) } else { (Var(1), Var(0)) };
        let (min, max) = (i64::from_int(&space.min(var).to_int()), space.max(var).to_int());
        let value = S::Int::from(rng.i64(min - 1..=i64::from_int(&max) + 1));
        match rng.usize(..8) {
            0 => space.at_least(var, value),
            1 => space.at_most(var, value),
            2 => space.intersect(var, &random_domain(rng, spread)),
            3 => space.keep_image(var, other, rng.bool(), rng.i64(-9..9).into()),
            4 => space.remove(var, min.into()),
            _ => space.remove(var, value),
        }
    }

    #[test]
    fn cells_narrow_like_the_store_and_undo_exactly() {
        let mut rng = fastrand::Rng::with_seed(1);
        for spread in [10, 50, 300, 30_000].repeat(100) {
            let (mut solver, mut cells) = (Solver::default(), Cells::default());
            for domain in [random_domain(&mut rng, spread), random_domain(&mut rng, spread)] {
                cells.add(&domain);
                solver.new_var(domain);
            }
            let mut marks = vec![(cells.mark(), solver.store().clone())];
            for _ in 0..40 {
                if marks.is_empty() || rng.usize(..3) == 0 {
                    marks.push((cells.mark(), solver.store().clone()));
                }
                let outcome = change(&mut cells, &mut rng.clone(), spread);
                assert_eq!(outcome, change(&mut solver, &mut rng, spread));
                if outcome.is_err() || rng.usize(..6) == 0 {
                    let (mark, store) = marks.pop().unwrap();
                    cells.undo(mark);
                    solver.restore(store);
                }
                for var in [Var(0), Var(1)] {
                    assert_eq!(cells.domain(var), solver.domain(var));
                    assert_eq!(cells.size(var).to_int(), solver.size(var));
                    let value = rng.i64(-spread..spread);
                    assert_eq!(cells.contains(var, &value), solver.contains(var, &value.into()));
                }
                assert_eq!(
                    cells.are_all_fixed(),
                    solver.is_fixed(Var(0)) && solver.is_fixed(Var(1))
                );
            }
        }
    }
}
