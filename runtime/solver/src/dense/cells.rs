//! Domains in a flat array of machine words, with a trail to undo their changes.

use super::holes::Holes;
use super::schedule::{FIXING, Schedule};
use super::stack::Stack;
use super::wide::OldHoles;
use crate::model::{Events, Failure, Outcome, Space, Var, require};
use crate::number::Domain;
use crate::number::domain::{members, range_mask, realign};
use crate::number::interval::Interval;

/// One domain. It is small while it spans at most 64 integers, and otherwise wide.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub(super) struct Cell {
    pub min: i64,
    pub max: i64,
    /// Bit `v mod 64` is set for each value `v`. In a small domain no other bit is, and in a wide
    /// one all are. So one test rules out most values, and moving a domain is a rotation.
    residues: u64,
    /// One more than the depth at which the cell was last put on the trail, or 0 if it never was.
    stamp: u32,
    var: Var,
}

impl Cell {
    #[inline]
    pub fn is_small(&self) -> bool {
        self.max - self.min < 64
    }

    /// The values of a small domain, where bit `i` stands for `min + i`.
    #[inline]
    pub fn bits(&self) -> u64 {
        self.residues.rotate_right(self.min as u32)
    }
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
    /// Holds a cell at most once for each depth.
    trail: Stack<Cell>,
    pub(super) holes: Vec<Holes>,
    pub(super) hole_trail: Vec<(Var, OldHoles)>,
    /// How many marks are outstanding.
    depth: u32,
    unfixed: usize,
    pub is_order_free: bool,
    /// For each variable, whether any immediate propagator reacts to its being 0, and to another value.
    pub(super) reacts: Vec<[bool; 2]>,
    pub(super) schedule: Schedule,
    /// The fixed variables whose immediate propagators are yet to run.
    pub(super) newly_fixed: Stack<(Var, Events)>,
}

impl Cells {
    /// Domains that no propagator waits on, unless they are too large for machine arithmetic.
    pub fn of(domains: &[Domain]) -> Option<Cells> {
        let mut cells = Cells::default();
        domains
            .iter()
            .try_for_each(|domain| cells.add(domain).map(drop))?;

        Some(cells)
    }

    /// Adds a variable, unless its bounds are too large for machine arithmetic.
    fn add(&mut self, domain: &Domain) -> Option<Var> {
        let (min, max) = (domain.min().to_machine()?, domain.max().to_machine()?);
        let bits = if max - min < 64 {
            domain.window(min)
        } else {
            u64::MAX
        };
        let var = Var(self.cells.len() as u32);
        let cell = Cell {
            min,
            max,
            residues: bits.rotate_left(min as u32),
            stamp: 0,
            var,
        };
        self.cells.push(cell);
        self.trail.reserve(self.cells.len(), cell);
        self.newly_fixed
            .reserve(self.cells.len(), (var, Events::NONE));
        self.holes.push(Holes::of(domain, min, max));
        self.unfixed += usize::from(min != max);
        self.reacts.push([true; 2]);
        Some(var)
    }

    pub fn vars(&self) -> impl ExactSizeIterator<Item = Var> {
        self.cells.iter().map(|cell| cell.var)
    }

    #[inline]
    pub(super) fn cell(&self, var: Var) -> &Cell {
        &self.cells[var.index()]
    }

    pub(super) fn are_all_fixed(&self) -> bool {
        self.unfixed == 0
    }

    /// Each variable whose domain has shrunk since it was added.
    pub(super) fn narrowed(&self) -> impl Iterator<Item = Var> {
        self.trail
            .items()
            .iter()
            .filter(|old| old.stamp == 0)
            .map(|old| old.var)
    }

    #[inline]
    pub(super) fn mark(&mut self) -> Mark {
        self.depth += 1;
        if let Some(&filler) = self.cells.first() {
            self.trail.reserve(self.unfixed, filler);
        }
        Mark {
            cells: self.trail.len(),
            holes: self.hole_trail.len(),
            unfixed: self.unfixed,
        }
    }

    /// Goes back to the latest outstanding mark.
    #[inline]
    pub(super) fn undo(&mut self, mark: Mark) {
        let cells = &mut self.cells[..];
        for old in self.trail.cut(mark.cells) {
            cells[old.var.index()] = *old;
        }
        if self.hole_trail.len() > mark.holes {
            self.undo_holes(mark.holes);
        }
        self.depth -= 1;
        self.unfixed = mark.unfixed;
        self.schedule.clear();
        self.newly_fixed.cut(0);
    }

    /// Records that a domain has become strictly smaller.
    #[inline(always)]
    pub(super) fn shrink(&mut self, var: Var, min: i64, max: i64, residues: u64) {
        let cell = &mut self.cells[var.index()];
        if cell.stamp <= self.depth {
            self.trail.push(*cell);
            cell.stamp = self.depth + 1;
        }
        let (min_rose, max_fell) = (min != cell.min, max != cell.max);
        (cell.min, cell.max, cell.residues) = (min, max, residues);
        if min == max {
            self.unfixed -= 1;
            let reacts = self.reacts[var.index()][usize::from(min != 0)];
            self.newly_fixed
                .push_if(reacts, (var, Events::of_change(min_rose, max_fell, true)));
            self.schedule.wake(var, FIXING);
        } else if !self.schedule.is_trail_too_long {
            self.schedule
                .wake(var, usize::from(min_rose) + 2 * usize::from(max_fell));
        }
    }

    /// Shrinks a domain to the values `start + i` for each set bit `i`, which are fewer than it has.
    #[inline(always)]
    fn shrink_to_bits(&mut self, var: Var, start: i64, bits: u64) -> Outcome {
        if bits == 0 {
            return Err(Failure);
        }
        let min = start + i64::from(bits.trailing_zeros());
        let max = start + i64::from(bits.ilog2());
        self.shrink(var, min, max, bits.rotate_left(start as u32));
        Ok(())
    }

    /// Shrinks a domain to its values from `min` to `max`, which lie within its bounds.
    #[inline(never)]
    pub(super) fn shrink_to_bounds(&mut self, var: Var, min: i64, max: i64) -> Outcome {
        let cell = self.cell(var);
        if min > max {
            return Err(Failure);
        } else if !cell.is_small() {
            return self.shrink_wide(var, min, max);
        }
        let bits = cell.residues.rotate_right(min as u32) & u64::MAX >> (63 - (max - min));
        self.shrink_to_bits(var, min, bits)
    }

    /// Keeps the values of a small domain whose bits are set in `mask`, counting from its minimum.
    #[inline(always)]
    pub(super) fn keep_bits(&mut self, var: Var, mask: u64) -> Outcome {
        let cell = self.cell(var);
        let (min, bits) = (cell.min, cell.bits());
        if bits & !mask == 0 {
            Ok(())
        } else {
            self.shrink_to_bits(var, min, bits & mask)
        }
    }

    /// False only if the domain has `start + i` for no set bit `i`.
    #[inline]
    pub(super) fn may_meet_bits(&self, var: Var, start: i64, bits: u64) -> bool {
        self.cell(var).residues & bits.rotate_left(start as u32) != 0
    }
}

impl Space for Cells {
    type Int = i64;

    #[inline]
    fn is_order_free(&self) -> bool {
        self.is_order_free
    }

    #[inline]
    fn bounds(&self, var: Var) -> Interval<i64> {
        let cell = self.cell(var);
        Interval::new(cell.min, cell.max)
    }

    #[inline]
    fn contains(&self, var: Var, value: &i64) -> bool {
        let cell = self.cell(var);
        self.may_contain(var, value)
            && (cell.min..=cell.max).contains(value)
            && (cell.is_small() || self.holes[var.index()].window(*value) & 1 == 1)
    }

    #[inline]
    fn may_contain(&self, var: Var, value: &i64) -> bool {
        self.may_meet_bits(var, *value, 1)
    }

    #[inline]
    fn window(&self, var: Var, start: i64) -> u64 {
        let cell = self.cell(var);
        if cell.is_small() {
            realign(cell.bits(), cell.min, start)
        } else {
            range_mask(start, cell.min, cell.max) & self.holes[var.index()].window(start)
        }
    }

    #[inline]
    fn word(&self, var: Var) -> Option<(i64, u64)> {
        let cell = self.cell(var);
        cell.is_small().then(|| (cell.min, cell.bits()))
    }

    #[inline]
    fn remove_bits(&mut self, var: Var, start: i64, bits: u64) -> Outcome {
        let cell = self.cell(var);
        if cell.is_small() {
            return self.keep_bits(var, !realign(bits, start, cell.min));
        }
        members(bits).try_for_each(|bit| self.remove(var, start + bit as i64))
    }

    #[inline]
    fn size(&self, var: Var) -> i64 {
        let cell = self.cell(var);
        if cell.is_small() {
            cell.residues.count_ones().into()
        } else {
            self.holes[var.index()].count(cell.min, cell.max)
        }
    }

    #[inline]
    fn domain(&self, var: Var) -> Domain {
        let cell = self.cell(var);
        let domain = if cell.is_small() {
            Domain::from_bits(cell.min, cell.bits())
        } else {
            self.holes[var.index()].between(cell.min, cell.max)
        };
        domain.expect("a cell holds its bounds")
    }

    fn has_more_runs(&self, var: Var, count: usize) -> bool {
        let cell = self.cell(var);
        match &self.holes[var.index()] {
            Holes::Gaps(gaps) if !cell.is_small() => gaps
                .runs(cell.min, cell.max)
                .filter(|(min, max)| min <= max)
                .nth(count)
                .is_some(),
            _ => self.domain(var).ranges().nth(count).is_some(),
        }
    }

    #[inline]
    fn narrow(&mut self, var: Var, bounds: Interval<i64>) -> Outcome {
        let cell = self.cell(var);
        if bounds.min <= cell.min && cell.max <= bounds.max {
            return Ok(());
        }
        self.shrink_to_bounds(var, bounds.min.max(cell.min), bounds.max.min(cell.max))
    }

    #[inline]
    fn remove(&mut self, var: Var, value: i64) -> Outcome {
        let cell = self.cell(var);
        if !self.may_contain(var, &value) || value < cell.min || value > cell.max {
            Ok(())
        } else if cell.is_small() {
            self.shrink_to_bits(var, cell.min, cell.bits() & !(1 << (value - cell.min)))
        } else {
            self.remove_from_wide(var, value)
        }
    }

    fn intersect(&mut self, var: Var, allowed: &Domain) -> Outcome {
        let cell = self.cell(var);
        if cell.is_small() {
            self.keep_bits(var, allowed.window(cell.min))
        } else {
            self.intersect_wide(var, allowed)
        }
    }

    #[inline(always)]
    fn align(&mut self, x: Var, y: Var, mirrored: bool, offset: i64) -> Outcome {
        let (a, b) = (*self.cell(x), *self.cell(y));
        if !a.is_small() || !b.is_small() {
            return self.align_wide(x, y, mirrored, offset);
        }
        // Both domains as values of `x`, where bit 0 stands for the greater of their minimums.
        let (image_min, image) = if mirrored {
            (
                offset - b.max,
                b.bits().reverse_bits() >> (63 - (b.max - b.min)),
            )
        } else {
            (offset + b.min, b.bits())
        };
        let start = a.min.max(image_min);
        require(start - a.min.min(image_min) < 64)?;
        let common = a.bits() >> (start - a.min) & image >> (start - image_min);
        if start != a.min || common != a.bits() {
            self.shrink_to_bits(x, start, common)?;
        }
        if start == image_min && common == image {
            Ok(())
        } else if mirrored {
            self.shrink_to_bits(y, offset - start - 63, common.reverse_bits())
        } else {
            self.shrink_to_bits(y, start - offset, common)
        }
    }

    /// Tests a word's worth of items at a time, so that no branch depends on a single test.
    #[inline(always)]
    fn prune_each<T>(
        &mut self,
        items: &[T],
        may_prune: impl Fn(&Cells, &T) -> bool,
        mut prune: impl FnMut(&mut Cells, &T) -> Outcome,
    ) -> Outcome {
        for chunk in items.chunks(64) {
            let tests = chunk
                .iter()
                .rev()
                .map(|item| u64::from(may_prune(self, item)));
            let mut hits = tests.fold(0, |hits, hit| 2 * hits + hit);
            while hits != 0 {
                prune(self, &chunk[hits.trailing_zeros() as usize])?;
                hits &= hits - 1;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solver;
    use crate::number::Number;

    fn random_domain(rng: &mut fastrand::Rng, spread: i64) -> Domain {
        let starts: Vec<_> = (0..rng.usize(1..6))
            .map(|_| rng.i64(-spread..spread))
            .collect();
        let ranges = starts
            .iter()
            .map(|&min| (min.into(), (min + rng.i64(0..spread)).into()));
        Domain::from_ranges(ranges).unwrap()
    }

    fn change<S: Space>(space: &mut S, rng: &mut fastrand::Rng, spread: i64) -> Outcome {
        let (var, other) = if rng.bool() {
            (Var(0), Var(1))
        } else {
            (Var(1), Var(0))
        };
        let min = i64::from_int(&space.min(var).to_int());
        let max = space.max(var).to_int();
        let value = S::Int::from(rng.i64(min - 1..=i64::from_int(&max) + 1));
        match rng.usize(..8) {
            0 => space.at_least(var, value),
            1 => space.at_most(var, value),
            2 => space.intersect(var, &random_domain(rng, spread)),
            3 => space.align(var, other, rng.bool(), rng.i64(-9..9).into()),
            4 => space.remove(var, min.into()),
            _ => space.remove(var, value),
        }
    }

    #[test]
    fn cells_narrow_like_the_store_and_undo_exactly() {
        let mut rng = fastrand::Rng::with_seed(1);
        for spread in [10, 50, 300, 30_000].repeat(100) {
            let (mut solver, mut cells) = (Solver::default(), Cells::default());
            for domain in [
                random_domain(&mut rng, spread),
                random_domain(&mut rng, spread),
            ] {
                cells.add(&domain);
                solver.new_var(domain);
            }
            cells.schedule = Schedule::new(&[], vec![false; 2]);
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
                    assert_eq!(
                        cells.contains(var, &value),
                        solver.contains(var, &value.into())
                    );
                }
                assert_eq!(
                    cells.are_all_fixed(),
                    solver.is_fixed(Var(0)) && solver.is_fixed(Var(1))
                );
            }
        }
    }
}
