//! How often the constraints of each variable have failed, with recent failures counting most.

use rustc_hash::FxHashMap;

use crate::model::Var;

/// All weights are scaled down before any can overflow.
const CEILING: f64 = 1e100;

#[derive(Clone)]
pub(in super::super) struct Weights {
    by_position: Vec<f64>,
    /// What the next failure counts.
    increment: f64,
    growth: f64,
    positions: FxHashMap<Var, usize>,
}

impl Weights {
    /// A variable starts as if each of its propagators had failed once.
    pub fn new(vars: &[Var], degrees: &[usize], growth: f64) -> Weights {
        let mut weights = Weights {
            by_position: degrees.iter().map(|&degree| 1.0 + degree as f64).collect(),
            increment: 1.0,
            growth,
            positions: FxHashMap::default(),
        };
        weights.renumber(vars);
        weights
    }

    pub fn renumber(&mut self, vars: &[Var]) {
        self.positions = vars
            .iter()
            .copied()
            .zip(0..self.by_position.len())
            .collect();
    }

    #[inline]
    pub fn of(&self, position: usize) -> f64 {
        self.by_position[position]
    }

    /// Makes all variables weigh the same.
    pub fn level(&mut self) {
        self.by_position.fill(1.0);
    }

    /// Counts the current failure against a variable.
    pub fn bump(&mut self, var: Var) {
        if let Some(&position) = self.positions.get(&var) {
            self.by_position[position] += self.increment;
        }
    }

    /// Ends the current failure.
    pub fn decay(&mut self) {
        self.increment *= self.growth;
        if self.increment > CEILING {
            for weight in &mut self.by_position {
                *weight = (*weight / CEILING).max(1.0 / CEILING);
            }
            self.increment /= CEILING;
        }
    }
}
