//! A value for each variable, with the total and the violation of each invariant. A change to an input
//! spreads through the invariants that it concerns, and can be taken back until it is committed.

use super::Network;
use crate::invariants::{Effect, Function};
use crate::model::{Space, Var};

/// A violation counts as at most so much, which keeps sums of them exact enough to compare.
const WORST_VIOLATION: i64 = 1 << 40;

#[derive(Clone, Copy)]
struct State {
    total: i64,
    violation: i64,
    /// What a violation of one unit costs, and how much of one each step of violation is.
    weight: f32,
    scale: f32,
    effort: u32,
    is_queued: bool,
    /// Its place among the violated invariants.
    place: Option<u32>,
    /// Where the count of the value 0 would be in `tallies`.
    tally: isize,
}

/// What a change replaced.
enum Earlier {
    Value(Var, i64),
    Total(u32, i64),
    Tallies { from: usize, to: usize },
}

pub(super) struct Assignment {
    pub network: Network,
    pub values: Vec<i64>,
    states: Vec<State>,
    /// For each invariant of different operands, how many have each value.
    tallies: Vec<u32>,
    /// The invariants that are violated, as of the last commit.
    pub violated: Vec<u32>,
    /// The invariants that wait, by height, and how many they are.
    queues: Vec<Vec<u32>>,
    waiting: usize,
    trail: Vec<Earlier>,
    /// Each invariant whose violation has changed since the last commit, with its earlier
    /// violation.
    pub changed_violations: Vec<(u32, i64)>,
    /// By how much the weighted violations have risen since then.
    pub penalty: f64,

    pub work: u64,
}

impl State {
    /// The smallest violation counts half a unit, however large the unit is.
    fn penalty(&self, violation: i64) -> f64 {
        match violation {
            0 => 0.0,
            _ => f64::from(self.weight) * (0.5 + 0.5 * f64::from(self.scale) * violation as f64),
        }
    }
}

impl Assignment {
    /// Each input starts at its value nearest to 0, or else its least.
    pub fn new(network: Network) -> Assignment {
        let domains = &network.domains;
        let start = |var| {
            Some(0.clamp(domains.min(var), domains.max(var)))
                .filter(|value| domains.contains(var, value))
                .unwrap_or(domains.min(var))
        };
        let values: Vec<i64> = domains.vars().map(start).collect();
        let (mut states, mut tallies) = (Vec::new(), Vec::new());
        for invariant in &network.invariants {
            let mut tally = 0;
            if let Function::Different { least, span } = invariant.function {
                tally = tallies.len() as isize - least as isize;
                tallies.resize(tallies.len() + span, 0);
            }
            let mut total = invariant.constant;
            for &(var, effect) in &invariant.operands {
                let value = values[var.index()];
                total += match effect {
                    Effect::Weight(weight) => weight * value,
                    Effect::Match(wanted) => (value == wanted).into(),
                    Effect::Collision => {
                        let count = &mut tallies[(tally + value as isize) as usize];
                        *count += 1;
                        (*count > 1).into()
                    }
                    Effect::None => 0,
                };
            }
            let scale = 1.0 / invariant.unit() as f32;
            let effort = invariant.effort.min(1 << 30) as u32;
            states.push(State {
                total,
                violation: 0,
                weight: 1.0,
                scale,
                effort,
                is_queued: false,
                place: None,
                tally,
            });
        }
        let mut assignment = Assignment {
            queues: vec![
                Vec::new();
                network
                    .heights
                    .iter()
                    .max()
                    .map_or(0, |&top| top as usize + 1)
            ],
            network,
            values,
            states,
            tallies,
            violated: Vec::new(),
            waiting: 0,
            trail: Vec::new(),
            changed_violations: Vec::new(),
            penalty: 0.0,
            work: 0,
        };
        (0..assignment.states.len() as u32).for_each(|invariant| assignment.wake(invariant));
        assignment.propagate();
        assignment.commit();
        assignment
    }

    pub fn cost(&self) -> i64 {
        self.network.cost(&self.values)
    }

    pub fn value(&self, var: Var) -> i64 {
        self.values[var.index()]
    }

    pub fn total(&self, invariant: u32) -> i64 {
        self.states[invariant as usize].total
    }

    pub fn violation(&self, invariant: u32) -> i64 {
        self.states[invariant as usize].violation
    }

    /// Whether another operand of an invariant of different ones has the value of this one.
    pub fn collides(&self, invariant: u32, var: Var) -> bool {
        self.tallies[(self.states[invariant as usize].tally + self.value(var) as isize) as usize]
            > 1
    }

    /// Raises the weight of each violated invariant, as in the breakout method.
    pub fn increase_weights(&mut self) {
        self.work += self.violated.len() as u64;
        for &invariant in &self.violated {
            self.states[invariant as usize].weight += 1.0;
        }
    }

    /// Takes the square root of each weight.
    pub fn smooth_weights(&mut self) {
        self.work += self.states.len() as u64;
        self.states
            .iter_mut()
            .for_each(|state| state.weight = state.weight.sqrt());
    }

    #[inline]
    fn wake(&mut self, invariant: u32) {
        if !std::mem::replace(&mut self.states[invariant as usize].is_queued, true) {
            self.queues[self.network.heights[invariant as usize] as usize].push(invariant);
            self.waiting += 1;
        }
    }

    /// Gives a variable a value within its bounds. [`Assignment::propagate`] draws the consequences.
    #[inline]
    pub fn set(&mut self, var: Var, new: i64) {
        let old = std::mem::replace(&mut self.values[var.index()], new);
        if old == new {
            return;
        }
        self.trail.push(Earlier::Value(var, old));
        let count = self.network.readers.row(var.index()).len();
        self.work += 2 + 2 * count as u64;
        for at in 0..count {
            let (invariant, effect) = self.network.readers.row(var.index())[at];
            let state = &mut self.states[invariant as usize];
            let change = match effect {
                Effect::Weight(weight) => weight * (new - old),
                Effect::Match(wanted) => i64::from(new == wanted) - i64::from(old == wanted),
                Effect::Collision => {
                    let [from, to] =
                        [old, new].map(|value| (state.tally + value as isize) as usize);
                    self.tallies[from] -= 1;
                    self.tallies[to] += 1;
                    self.trail.push(Earlier::Tallies { from, to });
                    i64::from(self.tallies[to] > 1) - i64::from(self.tallies[from] > 0)
                }
                Effect::None => {
                    self.wake(invariant);
                    continue;
                }
            };
            if change != 0 {
                self.trail.push(Earlier::Total(invariant, state.total));
                state.total += change;
                self.wake(invariant);
            }
        }
    }

    /// Evaluates the invariants that wait, each after those below it.
    pub fn propagate(&mut self) {
        let mut height = 0;
        while self.waiting > 0 {
            match self.queues[height].pop() {
                Some(invariant) => self.evaluate(invariant),
                None => height += 1,
            }
        }
        self.work += height as u64;
    }

    /// A defined variable stays within its bounds. The distance beyond them counts as a violation,
    /// and so does a hole.
    #[inline]
    fn evaluate(&mut self, number: u32) {
        let Network {
            invariants,
            domains,
            ..
        } = &self.network;
        let invariant = &invariants[number as usize];
        let state = &mut self.states[number as usize];
        (state.is_queued, self.waiting) = (false, self.waiting - 1);
        self.work += u64::from(state.effort);
        let (wanted, mut violation) = invariant.evaluate(state.total, &self.values);
        let mut defined = None;
        if let Some(result) = invariant.result {
            let mut value = self.values[result.index()];
            if invariant.defines {
                value = wanted.clamp(domains.min(result), domains.max(result));
                violation += i64::from(!domains.contains(result, &value));
                defined = Some((result, value));
            }
            violation = violation.saturating_add(wanted.saturating_sub(value).saturating_abs());
        }
        let violation = violation.min(WORST_VIOLATION);
        if violation != state.violation {
            self.penalty += state.penalty(violation) - state.penalty(state.violation);
            self.changed_violations
                .push((number, std::mem::replace(&mut state.violation, violation)));
        }
        if let Some((result, value)) = defined {
            self.set(result, value);
        }
    }

    /// Keeps the changes, which must be propagated.
    pub fn commit(&mut self) {
        for (invariant, _) in self.changed_violations.drain(..) {
            let state = &mut self.states[invariant as usize];
            if state.violation > 0 && state.place.is_none() {
                state.place = Some(self.violated.len() as u32);
                self.violated.push(invariant);
            } else if state.violation == 0
                && let Some(place) = state.place.take()
            {
                self.violated.swap_remove(place as usize);
                if let Some(&moved) = self.violated.get(place as usize) {
                    self.states[moved as usize].place = Some(place);
                }
            }
        }
        self.trail.clear();
        self.penalty = 0.0;
    }

    /// Takes back the changes, which must be propagated.
    pub fn undo(&mut self) {
        for earlier in self.trail.drain(..).rev() {
            match earlier {
                Earlier::Value(var, value) => self.values[var.index()] = value,
                Earlier::Total(invariant, total) => self.states[invariant as usize].total = total,
                Earlier::Tallies { from, to } => {
                    self.tallies[from] += 1;
                    self.tallies[to] -= 1;
                }
            }
        }
        for (invariant, violation) in self.changed_violations.drain(..).rev() {
            self.states[invariant as usize].violation = violation;
        }
        self.penalty = 0.0;
    }
}
