//! What the workers of a portfolio share: solutions, bounds and short clauses.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::super::Statistics;
use crate::learning::Lit;

pub(super) struct Solution {
    pub cost: i64,
    /// Of the variables that all learners have.
    pub values: Vec<i64>,
}

#[derive(Default)]
pub(super) struct Results {
    /// The best solution of the portfolio's own.
    pub best: Option<Arc<Solution>>,
    /// The least cost of any solution, those of depth-first search included.
    pub upper_bound: Option<i64>,
    /// No solution that beats the upper bound costs less.
    pub lower_bound: Option<i64>,
    /// Each with the number of the worker that learned it.
    clauses: VecDeque<(usize, Vec<Lit>)>,
    clauses_dropped: usize,
    /// Those of all workers, since they were last collected.
    pub statistics: Statistics,
}

#[derive(Default)]
pub(super) struct Shared {
    results: Mutex<Results>,
    is_finished: AtomicBool,
}

impl Shared {
    pub fn lock(&self) -> MutexGuard<'_, Results> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells all workers that nothing is left to find.
    pub fn finish(&self) {
        self.is_finished.store(true, Ordering::SeqCst);
    }

    pub fn is_finished(&self) -> bool {
        self.is_finished.load(Ordering::SeqCst)
    }
}

impl Results {
    /// Returns by how much `cost` improves the upper bound. The first solution improves it by 1.
    pub fn lower_upper_bound(&mut self, cost: i64) -> i64 {
        let gain = self.upper_bound.map_or(1, |bound| (bound - cost).max(0));
        if gain > 0 {
            self.upper_bound = Some(cost);
        }
        gain
    }

    /// Returns the same.
    pub fn add_solution(&mut self, solution: &Arc<Solution>) -> i64 {
        if self.best.as_ref().is_none_or(|it| solution.cost < it.cost) {
            self.best = Some(solution.clone());
        }
        self.lower_upper_bound(solution.cost)
    }

    /// No solution costs less.
    pub fn proved_bound(&self) -> Option<i64> {
        Some(self.lower_bound?.min(self.upper_bound.unwrap_or(i64::MAX)))
    }

    /// Keeps the last `limit` clauses.
    pub fn add_clause(&mut self, worker: usize, clause: Vec<Lit>, limit: usize) {
        self.clauses.push_back((worker, clause));
        if self.clauses.len() > limit {
            self.clauses.pop_front();
            self.clauses_dropped += 1;
        }
    }

    /// The clauses of other workers after the first `read`, which is brought up to date.
    pub fn new_clauses(&self, worker: usize, read: &mut usize) -> impl Iterator<Item = &[Lit]> {
        let unread = self
            .clauses
            .range(read.saturating_sub(self.clauses_dropped)..);
        *read = self.clauses_dropped + self.clauses.len();
        unread.filter_map(move |(author, clause)| (*author != worker).then_some(&clause[..]))
    }
}
