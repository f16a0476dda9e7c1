//! The steps of the dual simplex method: steepest edge chooses the variable that leaves the basis,
//! and a ratio test that flips bounds chooses the one that enters.

use super::{DualSimplex, NONBASIC, Status, TOLERANCE};

const MIN_PIVOT: f64 = 1e-7;

/// Ratios within this of each other count as equal, and the larger pivot wins.
const RATIO_TOLERANCE: f64 = 1e-10;

/// After this many pivots the solution is checked against the rows, to detect rounding drift.
const PIVOTS_PER_CHECK: u32 = 200;

#[derive(Clone, Default)]
pub(super) struct Scratch {
    pub column: Vec<(usize, f64)>,
    /// The leaving row of the inverse, except the zeros.
    multipliers: Vec<(usize, f64)>,
    /// The leaving row of the tableau, and the variables for which it may not be zero.
    entries: Vec<f64>,
    touched: Vec<usize>,
    candidates: Vec<(f64, usize)>,
}

impl DualSimplex {
    /// Stops once the objective exceeds `cutoff`, or `work` reaches `limit`.
    pub fn solve(&mut self, cutoff: f64, limit: u64) -> Status {
        self.update_basics();
        let mut objective = self.objective();
        self.work += self.costs.len() as u64;
        loop {
            if self.pivots_since_check >= PIVOTS_PER_CHECK {
                self.check_accuracy();
                objective = self.objective();
            }
            let Some((position, excess)) = self.leaving() else {
                return Status::Optimal;
            };
            if objective > cutoff {
                return Status::CutOff;
            } else if self.work >= limit {
                return Status::Unfinished;
            }
            let mut scratch = std::mem::take(&mut self.scratch);
            self.read_row(position, &mut scratch);
            let entering = self.entering(excess, &mut scratch);
            objective += entering.map_or(0.0, |entering| {
                self.pivot(position, excess, entering, &mut scratch)
            });
            scratch
                .touched
                .drain(..)
                .for_each(|variable| scratch.entries[variable] = 0.0);
            self.scratch = scratch;
            if entering.is_none() {
                self.ray = (position, -excess.signum());
                return Status::Infeasible;
            }
        }
    }

    /// A position in the basis, and by how much its value exceeds its bounds: negative for below.
    fn leaving(&mut self) -> Option<(usize, f64)> {
        self.work += 2 * self.basis.len() as u64;
        let mut best = (0.0, None);
        for (position, (&basic, weight)) in self.basis.iter().zip(&self.weights).enumerate() {
            let variable = &self.variables[basic];
            let excess = variable.value - variable.value.max(variable.lower).min(variable.upper);
            if excess.abs() > TOLERANCE && excess * excess > best.0 * weight {
                best = (excess * excess / weight, Some((position, excess)));
            }
        }
        best.1
    }

    /// Computes the row of the tableau for a position of the basis.
    fn read_row(&mut self, position: usize, scratch: &mut Scratch) {
        let (entries, touched) = (&mut scratch.entries, &mut scratch.touched);
        entries.resize(self.variables.len(), 0.0);
        let inverse = self.inverse[position].iter().copied().enumerate();
        let nonzero = inverse.filter(|(_, entry)| entry.abs() > 1e-13);
        scratch.multipliers.clear();
        scratch.multipliers.extend(nonzero);
        for &(row, multiplier) in &scratch.multipliers {
            self.work += 2 * self.rows[row].len() as u64;
            let slack = (self.costs.len() + row, -1.0);
            for &(variable, factor) in self.rows[row].iter().chain([&slack]) {
                if entries[variable] == 0.0 {
                    touched.push(variable);
                }
                let sum = entries[variable] + multiplier * factor;
                entries[variable] = if sum == 0.0 { f64::MIN_POSITIVE } else { sum };
            }
        }
        touched.retain(|&variable| {
            let is_nonbasic = self.variables[variable].position == NONBASIC;
            if !is_nonbasic {
                entries[variable] = 0.0;
            }
            is_nonbasic
        });
    }

    /// The bound-flipping ratio test. It leaves in `candidates` the variables that must flip.
    fn entering(&mut self, excess: f64, scratch: &mut Scratch) -> Option<usize> {
        let (entries, touched) = (&scratch.entries, &scratch.touched);
        let candidates = &mut scratch.candidates;
        candidates.clear();
        for &number in touched.iter() {
            let (variable, rate) = (&self.variables[number], entries[number] * excess.signum());
            let is_low = variable.value - variable.lower < variable.upper - variable.value;
            let sign = if is_low { 1.0 } else { -1.0 };
            let (rate, cost) = (sign * rate, sign * variable.reduced_cost);
            if variable.lower < variable.upper && rate > MIN_PIVOT {
                candidates.push((cost.max(0.0) / rate, number));
            }
        }
        self.work += 4 * touched.len() as u64 + 8 * candidates.len() as u64;
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = excess.abs();
        let last = candidates.iter().position(|&(_, number)| {
            left -= entries[number].abs()
                * (self.variables[number].upper - self.variables[number].lower);
            left <= TOLERANCE / 2.0
        })?;
        let ratio = candidates[last].0;
        let ties = candidates
            .iter()
            .filter(|candidate| (candidate.0 - ratio).abs() <= RATIO_TOLERANCE);
        let entering = ties
            .map(|&(_, number)| number)
            .max_by(|&a, &b| entries[a].abs().total_cmp(&entries[b].abs()));
        candidates.truncate(last);
        candidates.retain(|candidate| candidate.0 < ratio - RATIO_TOLERANCE);
        entering
    }

    /// Returns the increase of the objective.
    fn pivot(
        &mut self,
        position: usize,
        excess: f64,
        entering: usize,
        scratch: &mut Scratch,
    ) -> f64 {
        let leaving = self.basis[position];
        let (target, mut rise) = (self.variables[leaving].value - excess, 0.0);
        for &(_, flipped) in &scratch.candidates {
            let variable = self.variables[flipped];
            let change = variable.lower + variable.upper - 2.0 * variable.value;
            rise += change * variable.reduced_cost;
            self.shift(flipped, change);
        }
        self.update_basics();
        let pivot = scratch.entries[entering];
        let step = self.variables[entering].reduced_cost / pivot;
        let change = (self.variables[leaving].value - target) / pivot;
        rise += change * self.variables[entering].reduced_cost;
        for &variable in &scratch.touched {
            self.variables[variable].reduced_cost -= step * scratch.entries[variable];
        }
        self.express(entering, &mut scratch.column);
        for &(other, entry) in &scratch.column {
            self.variables[self.basis[other]].value -= entry * change;
            if other != position {
                let (inverse, factor, mut growth) = (&mut self.inverse[other], entry / pivot, 0.0);
                for &(row, multiplier) in &scratch.multipliers {
                    let (old, new) = (inverse[row], inverse[row] - factor * multiplier);
                    growth += new * new - old * old;
                    inverse[row] = if new.abs() < 1e-11 { 0.0 } else { new };
                }
                self.weights[other] = (self.weights[other] + growth).max(1e-6);
            }
        }
        self.work += (scratch.column.len() * scratch.multipliers.len() + self.rows.len()) as u64;
        self.inverse[position]
            .iter_mut()
            .for_each(|entry| *entry /= pivot);
        self.weights[position] = (self.weights[position] / (pivot * pivot)).max(1e-6);
        self.basis[position] = entering;
        let old = &mut self.variables[leaving];
        (old.value, old.reduced_cost, old.position) = (target, -step, NONBASIC);
        let new = &mut self.variables[entering];
        (new.value, new.reduced_cost, new.position) = (new.value + change, 0.0, position);
        self.pivots_since_check += 1;
        rise
    }

    fn activity(&self, row: usize) -> f64 {
        self.rows[row]
            .iter()
            .map(|&(column, factor)| factor * self.value(column))
            .sum()
    }

    fn check_accuracy(&mut self) {
        self.pivots_since_check = 0;
        let value = |row| self.value(self.costs.len() + row);
        if !(0..self.rows.len())
            .all(|row| (self.activity(row) - value(row)).abs() < 1e-5 * (1.0 + value(row).abs()))
        {
            self.reset();
        }
    }

    /// Returns to the slack basis, which discards all accumulated rounding errors.
    pub fn reset(&mut self) {
        let first = self.costs.len();
        self.shifts.clear();
        for (variable, &cost) in self.variables.iter_mut().zip(&self.costs) {
            (variable.reduced_cost, variable.position, variable.value) =
                (cost, NONBASIC, variable.lower);
            variable.value = variable.dual_feasible_bound();
        }
        for row in 0..self.rows.len() {
            let value = self.activity(row);
            let slack = &mut self.variables[first + row];
            (slack.value, slack.reduced_cost, slack.position) = (value, 0.0, row);
            (self.basis[row], self.weights[row]) = (first + row, 1.0);
            self.inverse[row].fill(0.0);
            self.inverse[row][row] = -1.0;
        }
        self.work += (self.rows.len() * self.rows.len()) as u64;
    }
}
