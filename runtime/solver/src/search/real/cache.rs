//! Prunes boxes ahead of the search for roots, and keeps the results until the search needs them.
//!
//! The result of pruning a box, and the work counted for it, depend only on the box and the
//! contractors. So the search takes the same path whichever thread has filled the cache.

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::poll;
use super::pruner::{Contractors, Pruner};
use super::system::System;
use super::threads::run_round;
use crate::number::real::{Interval, Precision};

pub(super) enum Pruned {
    Empty,
    Split([Cell; 2]),
    /// The box is narrow or holds only solutions. The search decides what to do with it.
    Leaf(Cell),
}

/// How many threads may prune ahead, and the work of each in one round.
#[derive(Clone, Copy, Default)]
pub(super) struct Round {
    pub threads: usize,
    pub work: u64,
}

/// How far a search has come down a stack of boxes. More progress compares as greater.
#[derive(Default, PartialEq, PartialOrd)]
pub(super) struct Progress {
    finished_boxes: usize,
    /// The finished share of the next box, where each split counts as halving.
    share: f64,
    /// What is left of the budget, if all boxes were finished.
    pub unspent_work: u64,
}

pub(super) struct Cache {
    pub contractors: Contractors,
    precision: Precision,
    /// The result for each box, with the work that it took.
    results: FxHashMap<Vec<[u64; 2]>, (Pruned, u64)>,
}

fn key(cell: &[Interval]) -> Vec<[u64; 2]> {
    Vec::from_iter(cell.iter().map(|x| [x.lo, x.hi].map(f64::to_bits)))
}

impl Cache {
    pub fn new(contractors: Contractors, precision: Precision) -> Cache {
        Cache {
            contractors,
            precision,
            results: FxHashMap::default(),
        }
    }

    /// Takes the result for a box out of the cache, or else computes it.
    pub fn prune(&mut self, pruner: &mut Pruner, cell: &[Interval]) -> (Pruned, u64) {
        if let Some(result) = self.results.remove(&key(cell)) {
            return result;
        }
        let (before, parameters) = (pruner.work(), pruner.system.parameters.roots);
        let pruned = if pruner.contract(cell, self.contractors).is_none() {
            Pruned::Empty
        } else if !pruner.is_inner()
            && !pruner.is_narrow(parameters.proof_width)
            && let Some(parts) = pruner.split_listed(|x, unit| self.precision.tolerance(x, unit))
        {
            Pruned::Split(parts)
        } else {
            Pruned::Leaf(pruner.cell())
        };
        (pruned, pruner.work() - before + parameters.box_work)
    }

    /// Searches depth first from the top of `stack` until `budget` is spent, and caches the
    /// results.
    pub fn explore(
        &mut self,
        pruner: &mut Pruner,
        mut stack: Vec<Cell>,
        mut budget: u64,
        round: Round,
        interrupt: &AtomicBool,
    ) -> Progress {
        let (mut progress, mut visited) = (Progress::default(), Vec::new());
        // The size of each part of the current box that is on the stack, as a share of that box.
        let mut sizes = Vec::new();
        while budget > 0 && poll(interrupt).is_ok() {
            self.prefetch(&pruner.system, &stack, round, interrupt);
            let Some(cell) = stack.pop() else {
                progress.unspent_work = budget;
                break;
            };
            let (pruned, work) = self.prune(pruner, &cell);
            budget = budget.saturating_sub(work);
            let size = sizes.pop().unwrap_or(1.0);
            if let Pruned::Split(parts) = &pruned {
                stack.extend(parts.iter().rev().cloned());
                sizes.extend([0.5 * size; 2]);
            } else if sizes.is_empty() {
                progress.finished_boxes += 1;
                progress.share = 0.0;
            } else {
                progress.share += size;
            }
            visited.push((key(&cell), (pruned, work)));
        }
        self.results.extend(visited);
        progress
    }

    /// Lets threads prune ahead for one round, if the box on top of `stack` is not cached.
    pub fn prefetch(&mut self, system: &System, stack: &[Cell], round: Round, stop: &AtomicBool) {
        let is_cached = |cell: &Cell| self.results.contains_key(&key(cell));
        if round.threads <= 1 || stack.last().is_none_or(is_cached) {
            return;
        }
        let frontier = self.frontier(stack.to_vec(), system.parameters.roots.max_cached_boxes);
        let caches = run_round(system, round.threads, frontier, |mut pruner, mut boxes| {
            let mut cache = Cache::new(self.contractors, self.precision);
            boxes.reverse();
            cache.explore(&mut pruner, boxes, round.work, Round::default(), stop);
            cache.results
        });
        self.results.extend(caches.into_iter().flatten());
    }

    /// The boxes below `stack` that are not cached, in the order of the search. The cache keeps
    /// only the first `limit` results that the search will come to.
    fn frontier(&mut self, mut stack: Vec<Cell>, limit: usize) -> Vec<Cell> {
        let (mut earlier, mut frontier) = (std::mem::take(&mut self.results), Vec::new());
        while let Some(cell) = stack.pop().filter(|_| self.results.len() < limit) {
            let Some((key, result)) = earlier.remove_entry(&key(&cell)) else {
                frontier.push(cell);
                continue;
            };
            if let Pruned::Split(parts) = &result.0 {
                stack.extend(parts.iter().rev().cloned());
            }
            self.results.insert(key, result);
        }
        frontier
    }
}
