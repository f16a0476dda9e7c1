//! Linear inequalities that hold under a condition. Each keeps its slack up to date as bounds
//! change, so a change that cannot lead to pruning costs one subtraction.

use std::collections::VecDeque;

use super::lit::{Lit, SignedVar};
use super::trail::{Reason, Trail};
use crate::model::Outcome;

/// The `term` of the reason for which a sum refutes its condition.
const NO_TERM: u32 = u32::MAX;

/// `weight * (var - base)`, which is never negative and never above `reach`.
#[derive(Clone, Copy)]
pub(super) struct Addend {
    pub var: SignedVar,
    pub weight: i64,
    pub base: i64,
    pub reach: i64,
}

/// What a change to a bound reads and writes.
#[derive(Clone, Copy)]
struct State {
    /// The room, less the least values of the addends.
    slack: i64,
    widest: i64,
    condition: Lit,
    is_queued: bool,
}

/// `addends <= room`. They are on distinct variables, and sorted by falling reach.
#[derive(Clone)]
pub(super) struct Sum {
    pub addends: Box<[Addend]>,
    pub room: i64,
}

#[derive(Clone, Default)]
pub(super) struct Sums {
    states: Vec<State>,
    sums: Vec<Sum>,
    /// For each signed variable, the sums that it is in, with its weights.
    occurrences: Vec<Vec<(u32, i64)>>,
    queue: VecDeque<u32>,
}

impl Sums {
    pub fn add_variable(&mut self) {
        self.occurrences.extend([Vec::new(), Vec::new()]);
    }

    pub fn all(&self) -> impl Iterator<Item = (Lit, &Sum)> {
        self.states
            .iter()
            .map(|state| state.condition)
            .zip(&self.sums)
    }

    pub fn length(&self, sum: u32) -> usize {
        self.sums[sum as usize].addends.len()
    }

    /// The entries of the trail from `queue_head` on are yet to be noted.
    pub fn add(&mut self, condition: Lit, mut sum: Sum, trail: &Trail, queue_head: usize) -> u32 {
        let number = self.sums.len() as u32;
        sum.addends.sort_by_key(|addend| -addend.reach);
        let mut slack = sum.room;
        for addend in &sum.addends {
            self.occurrences[addend.var.index()].push((number, addend.weight));
            slack -=
                addend.weight * (trail.bound_before(addend.var, queue_head).value() - addend.base);
        }
        self.states.push(State {
            slack,
            widest: sum.addends[0].reach,
            condition,
            is_queued: false,
        });
        self.sums.push(sum);
        self.wake(number);
        number
    }

    /// Takes a rise of a lower bound into account, and gives the work that this took.
    #[inline]
    pub fn note(&mut self, var: SignedVar, rise: i64, trail: &Trail) -> usize {
        let occurrences = &self.occurrences[var.index()];
        for &(number, weight) in occurrences {
            let state = &mut self.states[number as usize];
            state.slack -= weight * rise;
            if state.slack < state.widest && !state.is_queued {
                let may_prune = if state.slack < 0 {
                    !trail.is_false(state.condition)
                } else {
                    trail.is_true(state.condition)
                };
                if may_prune {
                    state.is_queued = true;
                    self.queue.push_back(number);
                }
            }
        }
        occurrences.len()
    }

    #[inline]
    pub fn undo(&mut self, var: SignedVar, rise: i64) {
        for &(number, weight) in &self.occurrences[var.index()] {
            self.states[number as usize].slack += weight * rise;
        }
    }

    #[inline]
    pub fn wake(&mut self, number: u32) {
        let state = &mut self.states[number as usize];
        if !state.is_queued {
            state.is_queued = true;
            self.queue.push_back(number);
        }
    }

    pub fn clear_queue(&mut self) {
        for number in self.queue.drain(..) {
            self.states[number as usize].is_queued = false;
        }
    }

    /// Runs the next sum that was woken, if there is one.
    #[inline]
    pub fn run_next(&mut self, trail: &mut Trail) -> Option<Outcome> {
        let sum = self.queue.pop_front()?;
        let state = &mut self.states[sum as usize];
        state.is_queued = false;
        let slack = state.slack;
        trail.work += 4;
        if slack < 0 {
            return Some(trail.set(!state.condition, Reason::Sum { sum, term: NO_TERM }));
        } else if !trail.is_true(state.condition) {
            return Some(Ok(()));
        }
        let wide = self.sums[sum as usize]
            .addends
            .iter()
            .take_while(|addend| addend.reach > slack);
        for (term, addend) in (0..).zip(wide) {
            trail.work += 1;
            let min = trail.min(addend.var);
            if (trail.max(addend.var) - min) * addend.weight > slack {
                let steps = if addend.weight == 1 {
                    slack
                } else {
                    slack / addend.weight
                };
                trail.push(addend.var.at_most(min + steps), Reason::Sum { sum, term });
            }
        }
        Some(Ok(()))
    }

    /// Adds literals that were true before `position` and imply `lit`. If their bounds exceed the
    /// room by more than is needed, some are left out and the rest are weakened.
    pub fn explain(
        &self,
        (sum, term): (u32, u32),
        lit: Lit,
        position: usize,
        trail: &Trail,
        causes: &mut Vec<Lit>,
    ) {
        let Sum { addends, room } = &self.sums[sum as usize];
        let mut excess = -room - 1;
        if let Some(addend) = addends.get(term as usize) {
            excess += addend.weight * ((!lit).value() - addend.base);
            causes.push(self.states[sum as usize].condition);
        }
        let mut raised = smallvec::SmallVec::<[(Lit, i64); 32]>::new();
        for (_, addend) in (0..).zip(addends).filter(|&(other, _)| other != term) {
            let bound = trail.bound_before(addend.var, position);
            excess += addend.weight * (bound.value() - addend.base);
            if !trail.is_true_at_root(bound) {
                raised.push((bound, addend.weight));
            }
        }
        debug_assert!(excess >= 0);
        if excess > 0 {
            raised.reverse();
            raised.retain(|&mut (bound, weight)| {
                let gain = weight * (bound.value() - trail.root_min(bound.var()));
                let is_needed = gain > excess;
                if !is_needed {
                    excess -= gain;
                }
                is_needed
            });
        }
        for (mut bound, weight) in raised {
            if excess >= weight {
                bound = bound.var().at_least(bound.value() - excess / weight);
                excess %= weight;
            }
            causes.push(bound);
        }
    }
}
