//! Simulated annealing: accepts or rejects each move, by its weighted violations and its cost.
//!
//! Until there is a solution only violations count, and those that persist gain weight. After that
//! it anneals, in rounds that double in length. The temperature is adapted so that a falling share
//! of the worsening moves are accepted, which needs no knowledge of the cost's scale.

use fastrand::Rng;

use super::Network;
use super::assignment::Assignment;
use super::moves::{Move, Mover};
use crate::model::{Space, Var};
use crate::parameters::LocalParameters;

const MAX_PENALTY_WEIGHT: f64 = 1e9;

const KINDS: [Move; 6] = [
    Move::Change,
    Move::Swap,
    Move::SwapBlocks,
    Move::Reverse,
    Move::Improve,
    Move::Repair,
];

/// A kind of move, with or without repairs, and its recent reward and work.
struct Operator {
    kind: Move,
    repairs: bool,
    reward: f64,
    work: f64,
}

pub(in crate::search::integer) struct Annealing {
    assignment: Assignment,
    rng: Rng,
    changed: Vec<Var>,
    operators: Vec<Operator>,
    /// The numbers of the operators, each in proportion to its probability.
    roulette: Vec<usize>,
    moves: u64,
    /// The first move of this round, and its length. None until there is a solution.
    round: Option<(u64, u64)>,
    /// The share of the worsening moves that are to be accepted now.
    acceptance: f64,
    temperature: f64,
    /// What a unit of violation costs, in units of the temperature.
    penalty_weight: f64,
    moves_without_progress: u64,
    weightings: u64,
    parameters: LocalParameters,
}

impl Annealing {
    pub fn new(network: Network, seed: u64, parameters: LocalParameters) -> Annealing {
        let operator = |repairs| {
            KINDS.map(|kind| Operator {
                kind,
                repairs,
                reward: 1.0,
                work: 100.0,
            })
        };
        Annealing {
            assignment: Assignment::new(network),
            rng: Rng::with_seed(seed),
            changed: Vec::new(),
            operators: [false, true].into_iter().flat_map(operator).collect(),
            roulette: Vec::new(),
            moves: 0,
            round: None,
            acceptance: parameters.initial_acceptance,
            temperature: 1.0,
            penalty_weight: parameters.min_penalty,
            moves_without_progress: 0,
            weightings: 0,
            parameters,
        }
    }

    pub fn has_solution(&self) -> bool {
        self.round.is_some()
    }

    pub fn work(&self) -> u64 {
        self.assignment.work
    }

    /// Goes on from these values of the shown variables.
    pub fn start_from(&mut self, values: impl Iterator<Item = i64>) {
        for (position, value) in values.enumerate().take(self.assignment.network.shown.len()) {
            let network = &self.assignment.network;
            let var = network.shown[position];
            if network.places[var.index()].is_some() && network.domains.contains(var, &value) {
                self.assignment.set(var, value);
            }
        }
        self.assignment.propagate();
        self.assignment.commit();
    }

    /// Works so much, and returns the shown values of its best solution that costs less than
    /// `to_beat`. Without an objective it stops at the first.
    pub fn run(&mut self, work: u64, mut to_beat: i64) -> Option<Vec<i64>> {
        let (limit, mut found) = (self.work() + work, None);
        while self.work() < limit {
            if self.assignment.violated.is_empty() {
                let Assignment {
                    network, values, ..
                } = &self.assignment;
                let cost = network.cost(values);

                if cost < to_beat {
                    let shown = network.shown.iter().map(|var| values[var.index()]);
                    (to_beat, found) = (cost, Some(shown.collect()));
                    self.assignment.work += network.shown.len() as u64 / 2;
                }
                if self.assignment.network.objective.is_none() {
                    self.assignment.work += 1;
                    break;
                }
                let length = self.parameters.first_round_moves
                    * self.assignment.network.inputs.len().max(100) as u64;
                self.round.get_or_insert((self.moves, length));
            }
            if self.moves.is_multiple_of(self.parameters.moves_per_update) {
                self.update_operators();
            }
            self.moves += 1;
            self.step();
        }
        found
    }

    fn step(&mut self) {
        let operator = self.roulette[self.rng.usize(..self.roulette.len())];
        let (work, cost) = (self.work(), self.assignment.cost());
        let Operator { kind, repairs, .. } = self.operators[operator];
        let mut mover = Mover {
            assignment: &mut self.assignment,
            rng: &mut self.rng,
            changed: &mut self.changed,
            parameters: &self.parameters,
        };
        mover.make(kind, repairs);
        let penalty = self.assignment.penalty;
        let rise = self.round.map_or(0, |_| self.assignment.cost() - cost) as f64;
        let loss = rise / self.temperature + self.penalty_weight * penalty;
        let is_accepted = !self.changed.is_empty()
            && (loss <= 0.0 || loss < 20.0 && self.rng.f64() < (-loss).exp());
        if is_accepted {
            self.assignment.commit();
            self.operators[operator].reward += if loss == 0.0 {
                self.parameters.sideways_reward
            } else {
                1.0
            };
        } else {
            self.assignment.undo();
        }
        self.assignment.work += 25;
        self.operators[operator].work += (self.work() - work) as f64;
        if rise > 0.0 && penalty.abs() < 0.1 {
            self.temperature *= if is_accepted {
                1.0 / self.parameters.cooling
            } else {
                1.0 + (self.parameters.cooling - 1.0) * self.acceptance
            };
        }
        self.adapt_weights(is_accepted && penalty < 0.0);
    }

    /// Raises the penalty while the assignment is infeasible, and the weights of invariants that
    /// stay violated.
    fn adapt_weights(&mut self, has_progressed: bool) {
        let violated = self.assignment.violated.len() as u64;
        let factor = if violated > 0 {
            self.parameters.penalty_increase
        } else {
            self.parameters.penalty_decrease
        };
        self.penalty_weight =
            (self.penalty_weight * factor).clamp(self.parameters.min_penalty, MAX_PENALTY_WEIGHT);
        self.moves_without_progress = if has_progressed || violated == 0 {
            0
        } else {
            self.moves_without_progress + 1
        };
        if self.moves_without_progress > self.parameters.moves_per_weighting * (violated + 1) {
            self.assignment.increase_weights();
            (self.moves_without_progress, self.weightings) = (0, self.weightings + 1);
            if self
                .weightings
                .is_multiple_of(self.parameters.weightings_per_smoothing)
            {
                self.assignment.smooth_weights();
            }
        }
    }

    /// Lowers the acceptance rate, and sets the probability of each operator by its reward for its
    /// work.
    fn update_operators(&mut self) {
        if let Some((start, length)) = &mut self.round {
            if self.moves >= *start + *length {
                (*start, *length) = (self.moves, 2 * *length);
                self.assignment.smooth_weights();
            }
            let first = self.parameters.initial_acceptance;
            let last = self.parameters.final_acceptance;
            let elapsed = (self.moves - *start) as f64 / *length as f64;
            self.acceptance = first * (last / first).powf(elapsed);
        }
        let scores: Vec<f64> = self
            .operators
            .iter()
            .map(|operator| (operator.reward + 0.1) / operator.work)
            .collect();
        let total: f64 = scores.iter().sum();
        self.roulette.clear();
        for (number, operator) in self.operators.iter_mut().enumerate() {
            self.roulette.extend(std::iter::repeat_n(
                number,
                2 + (100.0 * scores[number] / total) as usize,
            ));
            (operator.reward, operator.work) = (0.8 * operator.reward, 0.8 * operator.work + 20.0);
        }
    }
}
