//! Adds up rows in exact integers, and propagates the sum. Any multipliers that are not negative
//! give a true inequality, so those of the floats need only be rounded.

use super::rows::Row;
use crate::learning::{Lit, SignedVar, Trail};
use crate::model::Outcome;

/// The largest product of a multiplier and a coefficient.
const SCALE: f64 = (1_u64 << 52) as f64;

/// A wide domain is narrowed only by at least this share of its width.
const LEAST_NARROWING: i128 = 16;

#[derive(Clone, Default)]
pub(super) struct Proof {
    weights: Vec<i128>,
    /// The terms of the sum of the rows, each negated so that its weight is positive.
    terms: Vec<(SignedVar, i128)>,
    limit: i128,
}

impl Proof {
    /// `variables` has the learner's variable for each column. Returns false if a multiplier is not
    /// finite.
    pub fn add_up(&mut self, rows: &[(&Row, f64)], variables: &[usize]) -> bool {
        let scale = SCALE
            / rows
                .iter()
                .map(|&(row, multiplier)| multiplier * row.size())
                .fold(0.0, f64::max);
        if !scale.is_finite() || rows.iter().any(|(_, multiplier)| !multiplier.is_finite()) {
            return false;
        }
        self.weights.resize(variables.len(), 0);
        self.limit = 0;
        for &(row, multiplier) in rows {
            let multiplier = i128::from((multiplier * scale).round() as i64);
            self.limit += multiplier * i128::from(row.limit);
            row.terms.iter().for_each(|&(column, weight)| {
                self.weights[column] += multiplier * i128::from(weight)
            });
        }
        self.terms.clear();
        for (weight, &variable) in self
            .weights
            .iter_mut()
            .zip(variables)
            .filter(|(weight, _)| **weight != 0)
        {
            self.terms.push(if *weight > 0 {
                (SignedVar::of(variable), *weight)
            } else {
                (-SignedVar::of(variable), -*weight)
            });
            *weight = 0;
        }
        true
    }

    /// Bounds the `objective`, with an explanation of its own. Bounding the other terms is reduced-
    /// cost fixing, and those share one explanation.
    pub fn propagate(&self, objective: SignedVar, trail: &mut Trail) -> Outcome {
        trail.work += 3 * self.terms.len() as u64;
        let least = |&(var, weight): &(SignedVar, i128)| weight * i128::from(trail.min(var));
        let slack = self.limit - self.terms.iter().map(least).sum::<i128>();
        if slack < 0 {
            return trail.fail(&self.explain(-slack - 1, None, trail));
        }
        let (mut others, mut spare) = (Vec::new(), i128::MAX);
        for &(var, weight) in &self.terms {
            let width = i128::from(trail.max(var) - trail.min(var));
            if weight * width <= slack {
                continue;
            }
            let (steps, excess) = (slack / weight, weight - slack % weight - 1);
            let bound = var.at_most(trail.min(var) + steps as i64);
            if var == -objective {
                trail.imply(bound, &self.explain(excess, Some(var), trail))?;
            } else if (width - steps) * LEAST_NARROWING >= width {
                others.push(bound);
                spare = spare.min(excess);
            }
        }
        if others.is_empty() {
            return Ok(());
        }
        // A term's own bound must stay, since its new one is counted from there.
        let mut causes = self.explain(spare, None, trail);
        causes.extend(others.iter().map(|bound| trail.upper(bound.var())));
        let reason = trail.store(&causes);
        others
            .into_iter()
            .try_for_each(|bound| trail.set(bound, reason))
    }

    /// The lower bounds of the terms. As long as `excess` allows, those that rose least are left
    /// out or weakened.
    fn explain(&self, mut excess: i128, except: Option<SignedVar>, trail: &Trail) -> Vec<Lit> {
        let gain = |&(var, weight): &(SignedVar, i128)| {
            (
                weight * i128::from(trail.min(var) - trail.root_min(var)),
                var,
                weight,
            )
        };
        let mut raised: Vec<_> = self
            .terms
            .iter()
            .map(gain)
            .filter(|&(gain, var, _)| gain > 0 && Some(var) != except)
            .collect();
        raised.sort_unstable();
        let mut causes = Vec::new();
        for (gain, var, weight) in raised {
            if gain <= excess {
                excess -= gain;
            } else {
                causes.push(var.at_least(trail.min(var) - (excess / weight) as i64));
                excess %= weight;
            }
        }
        causes
    }
}
