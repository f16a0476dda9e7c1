//! A linear constraint with many terms, which keeps the bounds of its sum up to date.
//!
//! It has blocks of the schedule to itself, with a bit for each term. The woken bits say which
//! terms have changed, and the live ones which are yet to be counted as fixed. So a change that
//! leaves nothing to prune costs the same however long the sum is.

use std::cmp::Reverse;

use super::Earlier;
use super::cells::Cells;
use super::schedule::{BLOCK_SIZE, Schedule};
use crate::constraints::linear::Term;
use crate::constraints::{AnyPropagator, Linear};
use crate::model::{Events, Failure, Outcome, Relation, Space, Var, require};
use crate::number::domain::members;
use crate::number::interval::Interval;

/// The last member of each block is no term, and is woken where the sum needs another run.
const TERMS_PER_BLOCK: usize = BLOCK_SIZE - 1;
const AGAIN: u64 = 1 << TERMS_PER_BLOCK;

#[derive(Clone, Copy)]
struct Addend {
    term: Term,
    /// The bounds of the term that the totals have for it, while it is live.
    counted: (i64, i64),
    /// Its width at the start.
    reach: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Totals {
    /// How far the sum may rise from its least value, and how far it must fall from its greatest.
    rise: i64,
    fall: i64,
    /// No term is wider.
    widest: i64,
}

#[derive(Clone)]
pub(super) struct RunningSum {
    /// By falling reach.
    addends: Box<[Addend]>,
    pub totals: Totals,
    is_equation: bool,
    number: u32,
    first_block: usize,
}

/// An unreified `<=` or `=`, and whether it is the latter.
pub(super) fn plain_sum(propagator: &AnyPropagator) -> Option<(&Linear, bool)> {
    let AnyPropagator::Linear(linear) = propagator else {
        return None;
    };
    let is_plain = linear.truth.is_none() && linear.relation != Relation::NotEqual;
    is_plain.then_some((linear, linear.relation == Relation::Equal))
}

impl RunningSum {
    /// `number` is its place among the running sums.
    pub fn of(
        propagator: &AnyPropagator,
        number: usize,
        cells: &Cells,
        min_terms: usize,
    ) -> Option<RunningSum> {
        let (linear, is_equation) = plain_sum(propagator)?;
        (linear.terms.len() >= min_terms).then_some(())?;
        let (mut rise, mut fall, mut addends) = (linear.constant, -linear.constant, Vec::new());
        for &term in &linear.terms {
            let Interval { min, max } = term.bounds(cells);
            (rise, fall) = (rise - min, fall + max);
            addends.extend((min < max).then_some(Addend {
                term,
                counted: (min, max),
                reach: max - min,
            }));
        }
        addends.sort_by_key(|addend| Reverse(addend.reach));
        let totals = Totals {
            rise,
            fall,
            widest: addends.first()?.reach,
        };
        Some(RunningSum {
            addends: addends.into(),
            totals,
            is_equation,
            number: number as u32,
            first_block: 0,
        })
    }

    pub fn subscribe(&mut self, schedule: &mut Schedule) {
        self.first_block = schedule.blocks.len();
        for addends in self.addends.chunks(TERMS_PER_BLOCK) {
            schedule.add_sum_block(self.number as usize, AGAIN);
            for (place, Addend { term, .. }) in addends.iter().enumerate() {
                let events = match (self.is_equation, term.coefficient > 0) {
                    (true, _) => Events::BOUNDS,
                    (false, true) => Events::MIN,
                    (false, false) => Events::MAX,
                };
                schedule.watch(place, term.var, events);
            }
        }
    }

    pub fn open_variables<'a>(&'a self, cells: &'a Cells) -> impl Iterator<Item = Var> + 'a {
        let vars = self.addends.iter().map(|addend| addend.term.var);
        vars.filter(|&var| !cells.is_fixed(var))
    }

    pub fn recount_as(&mut self, position: u32, counted: (i64, i64)) {
        self.addends[position as usize].counted = counted;
    }

    /// How wide a term may be.
    #[inline]
    fn room(&self) -> i64 {
        if self.is_equation {
            self.totals.rise.min(self.totals.fall)
        } else {
            self.totals.rise
        }
    }

    /// Brings the totals up to date with a live term, and gives its width. A term that has none
    /// must cease to be live, which spares it a place on the trail.
    #[inline(always)]
    fn count(&mut self, position: usize, cells: &Cells, trail: &mut Vec<Earlier>) -> i64 {
        let addend = &mut self.addends[position];
        let (Interval { min, max }, counted) = (addend.term.bounds(cells), addend.counted);
        self.totals.rise -= min - counted.0;
        self.totals.fall -= counted.1 - max;
        if min < max && (min, max) != counted {
            trail.push(Earlier::Addend {
                sum: self.number,
                position: position as u32,
                counted,
            });
            addend.counted = (min, max);
        }
        max - min
    }

    /// Runs for the woken terms of one of its blocks, whose live members the caller puts on the
    /// trail. Adds the terms that it looks at to `effort`.
    #[inline]
    pub fn run(
        &mut self,
        block: usize,
        cells: &mut Cells,
        trail: &mut Vec<Earlier>,
        effort: &mut u64,
    ) -> Outcome {
        trail.push(Earlier::Totals {
            sum: self.number,
            totals: self.totals,
        });
        let first = (block - self.first_block) * TERMS_PER_BLOCK;
        let mut live = cells.schedule.blocks[block].live;
        for place in members(cells.schedule.blocks[block].woken & live & !AGAIN) {
            *effort += 3;
            if self.count(first + place, cells, trail) == 0 {
                live &= !(1 << place);
            }
        }
        require(self.room() >= 0)?;
        let is_entailed = !self.is_equation && self.totals.fall <= 0;
        cells.schedule.blocks[block].live = if is_entailed { 0 } else { live };
        if !is_entailed && self.totals.widest > self.room() {
            self.prune(block, cells, trail, effort)?;
        }
        let is_unfinished =
            !is_entailed && self.totals.widest > self.room() && !cells.schedule.is_trail_too_long;
        cells.schedule.blocks[block].wake_only(if is_unfinished { AGAIN } else { 0 });
        Ok(())
    }

    /// Narrows each term that is wider than the room.
    fn prune(
        &mut self,
        running: usize,
        cells: &mut Cells,
        trail: &mut Vec<Earlier>,
        effort: &mut u64,
    ) -> Outcome {
        let mut widest = 0;
        let firsts = (0..self.addends.len()).step_by(TERMS_PER_BLOCK);
        for (block, first) in (self.first_block..).zip(firsts) {
            if self.addends[first].reach <= self.room() {
                widest = widest.max(self.addends[first].reach);
                break;
            }
            let before = cells.schedule.blocks[block].live;
            let mut live = before;
            for place in members(before & !AGAIN) {
                if self.addends[first + place].reach <= self.room() {
                    widest = widest.max(self.addends[first + place].reach);
                    break;
                }
                *effort += 3;
                let width = self.narrow(first + place, cells, trail)?;
                if width == 0 {
                    live &= !(1 << place);
                }
                widest = widest.max(width);
            }
            cells.schedule.blocks[block].live = live;
            if live != before && block != running {
                trail.push(Earlier::Live {
                    block,
                    live: before,
                });
            }
        }
        self.totals.widest = widest;
        Ok(())
    }

    /// Gives the width that the term is left with.
    #[inline(always)]
    fn narrow(
        &mut self,
        position: usize,
        cells: &mut Cells,
        trail: &mut Vec<Earlier>,
    ) -> Result<i64, Failure> {
        let Addend {
            term,
            counted: (min, max),
            ..
        } = self.addends[position];
        if max - min > self.totals.rise {
            term.at_most(cells, min + self.totals.rise)?;
        }
        if self.is_equation && max - min > self.totals.fall {
            term.times(-1).at_most(cells, self.totals.fall - max)?;
        }
        let width = self.count(position, cells, trail);
        require(self.room() >= 0).map(|()| width)
    }
}

#[cfg(test)]
mod tests {
    use crate::dense::Dense;
    use crate::harness::{Case, range, sum};
    use crate::model::Space;
    use crate::{Relation, Solver};

    #[test]
    fn matches_brute_force() {
        let coefficients = [3, -1, 1, 2, -4, 1, 5, -2, 1, 1, -3, 2, 1, 7, -1, 2, 1];
        for relation in [Relation::Equal, Relation::LessEqual] {
            Case::booleans(coefficients.len()).check(|v| {
                let terms = coefficients.into_iter().zip(v.iter().copied());
                super::Linear::new(&Vec::from_iter(terms), relation, 6)
            });
        }
    }

    #[test]
    fn sums_of_several_blocks_narrow_like_the_store() {
        for seed in 0..60 {
            let (rng, solver) = (&mut fastrand::Rng::with_seed(seed), &mut Solver::default());
            let vars: Vec<_> = (0..rng.usize(20..200))
                .map(|at| range(solver, 0, if at == 7 { 300 } else { rng.i64(1..5) }))
                .collect();
            for relation in [Relation::Equal, Relation::LessEqual] {
                let terms: Vec<_> = vars
                    .iter()
                    .map(|&var| ([-1, 1, 1, 1, 2, 5][rng.usize(..6)], var))
                    .collect();
                sum(solver, &terms, relation, rng.i64(0..60), None).unwrap();
            }
            crate::harness::narrow_side_by_side(solver, &vars, rng);
        }
    }

    #[test]
    fn labelling_a_long_sum_takes_linear_effort() {
        let solver = &mut Solver::default();
        let vars: Vec<_> = (0..20_000).map(|_| range(solver, 0, 9)).collect();
        let terms: Vec<_> = vars.iter().map(|&var| (1, var)).collect();
        sum(solver, &terms, Relation::Equal, 40_003, None).unwrap();
        solver.propagate().unwrap();
        for pick in [Space::min, Space::max] {
            let mut dense =
                Dense::copy(solver.store(), &vars, usize::MAX, &Default::default()).unwrap();
            for var in vars.iter().map(|&var| dense.local(var)).collect::<Vec<_>>() {
                dense.save();
                dense.cells.fix(var, pick(&dense.cells, var)).unwrap();
                dense.propagate().unwrap();
            }
            assert!(dense.effort < 50 * 20_000, "{}", dense.effort);
        }
    }
}
