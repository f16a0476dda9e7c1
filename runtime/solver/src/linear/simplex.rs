//! The primal and dual simplex methods on a small dense tableau, with columns between -1 and 1.
//!
//! Callers take only multipliers from it, so its rounding errors cost precision and never
//! soundness. Unlike [`super::dual`], it is made for an LP that is built anew and solved for many
//! objectives.

use crate::contract::elimination::add_multiple;

/// How far a variable may lie outside its bounds.
const TOLERANCE: f64 = 1e-8;
/// Smaller entries count as zeros with rounding errors.
const MIN_PIVOT: f64 = 1e-10;

fn max_magnitude(entries: &[f64]) -> f64 {
    entries.iter().map(|entry| entry.abs()).fold(0.0, f64::max)
}

/// The variables are the columns, followed by the values of the constraints. Each row of the
/// tableau expresses a basic variable by the nonbasic ones, which are at a bound.
#[derive(Default)]
pub(crate) struct Simplex {
    width: usize,
    tableau: Vec<f64>,
    /// The objective, by the nonbasic variables.
    costs: Vec<f64>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    values: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    /// What each row was multiplied by.
    scales: Vec<f64>,
    /// The row that proved infeasibility, with 1 if its value is too high and -1 if it is too low.
    infeasible_row: Option<(usize, f64)>,
    pivot_row: Vec<f64>,
    /// About how many entries have been read or changed.
    pub work: u64,
}

impl Simplex {
    /// Starts a program without rows.
    pub fn reset(&mut self, width: usize) {
        self.width = width;
        self.tableau.clear();
        self.basic.clear();
        self.scales.clear();
        self.nonbasic.clear();
        self.nonbasic.extend(0..width);
        self.bounds.clear();
        self.bounds.resize(width, (-1.0, 1.0));
        self.infeasible_row = None;
    }

    /// Adds a constraint and returns true, unless the bounds of the columns already imply it.
    pub fn add_row(&mut self, coefficients: &[f64], lo: f64, hi: f64) -> bool {
        let scale = 1.0 / coefficients.iter().map(|entry| entry.abs()).sum::<f64>();
        let (lo, hi) = (lo * scale, hi * scale);
        self.work += 4 * self.width as u64;
        let is_useful = scale.is_normal() && (lo > TOLERANCE - 1.0 || hi < 1.0 - TOLERANCE);
        if is_useful {
            self.tableau
                .extend(coefficients.iter().map(|entry| entry * scale));
            self.basic.push(self.bounds.len());
            self.bounds.push((lo, hi));
            self.scales.push(scale);
        }
        is_useful
    }

    /// The value of a column at the present vertex.
    pub fn value(&self, column: usize) -> f64 {
        self.values[column]
    }

    fn row(&self, row: usize) -> &[f64] {
        &self.tableau[row * self.width..][..self.width]
    }

    fn max_pivots(&self) -> usize {
        2 * self.bounds.len()
    }

    /// Finds the first vertex by the dual method, and returns whether there is one. That vertex is
    /// optimal for a slight perturbation of `costs`.
    pub fn start(&mut self, costs: &[f64]) -> bool {
        // Zero or equal costs would make the dual method degenerate.
        let perturbation = 1e-7 * max_magnitude(costs).max(1e-100);
        let perturbed = |(&cost, column): (&f64, u32)| {
            cost + perturbation.copysign(cost) * f64::from(1 + column * 7 % 11)
        };
        self.costs.clear();
        self.costs.extend(costs.iter().zip(0..).map(perturbed));
        self.values.clear();
        self.values
            .extend(self.costs.iter().map(|cost| -cost.signum()));
        for row in 0..self.basic.len() {
            let terms = self.row(row).iter().zip(&self.values).map(|(a, x)| a * x);
            self.values.push(terms.sum());
        }
        for _ in 0..self.max_pivots() {
            let Some((row, excess)) = self.most_infeasible() else {
                return true;
            };
            let Some(column) = self.dual_ratio_test(row, excess) else {
                self.infeasible_row = Some((row, excess.signum()));
                return false;
            };
            let (lo, hi) = self.bounds[self.basic[row]];
            self.shift(column, -excess / self.row(row)[column]);
            self.values[self.basic[row]] = if excess > 0.0 { hi } else { lo };
            self.pivot(row, column);
        }
        false
    }

    fn most_infeasible(&self) -> Option<(usize, f64)> {
        let (mut worst, mut most) = (None, TOLERANCE);
        for (row, &variable) in self.basic.iter().enumerate() {
            let (value, (lo, hi)) = (self.values[variable], self.bounds[variable]);
            let excess = value - value.max(lo).min(hi);
            if excess.abs() > most {
                (worst, most) = (Some((row, excess)), excess.abs());
            }
        }
        worst
    }

    /// How far a variable can move in the direction of `sign` before it reaches a bound.
    fn room(&self, variable: usize, sign: f64) -> f64 {
        let (value, (lo, hi)) = (self.values[variable], self.bounds[variable]);
        if sign > 0.0 { hi - value } else { value - lo }.max(0.0)
    }

    fn dual_ratio_test(&self, row: usize, excess: f64) -> Option<usize> {
        let (mut best, mut least) = (None, f64::INFINITY);
        for (column, (&entry, cost)) in self.row(row).iter().zip(&self.costs).enumerate() {
            let price = cost.abs() + 1e-14;
            if entry.abs() > MIN_PIVOT
                && price < least * entry.abs()
                && self.room(self.nonbasic[column], -entry * excess) > TOLERANCE
            {
                (best, least) = (Some(column), price / entry.abs());
            }
        }
        best
    }

    /// Minimises a sum of multiples of columns by the primal method, from the present vertex.
    pub fn minimise(&mut self, objective: impl Iterator<Item = (usize, f64)>) {
        self.costs.fill(0.0);
        for (variable, cost) in objective {
            if let Some(row) = self.basic.iter().position(|&basic| basic == variable) {
                let entries = &self.tableau[row * self.width..][..self.width];
                add_multiple(&mut self.costs, cost, entries);
            } else if let Some(column) = self.nonbasic.iter().position(|&other| other == variable) {
                self.costs[column] += cost;
            }
        }
        let negligible = 1e-9 * max_magnitude(&self.costs);
        for _ in 0..self.max_pivots() {
            let (mut steepest, mut most) = (None, negligible);
            for (column, &cost) in self.costs.iter().enumerate() {
                if cost.abs() > most && self.room(self.nonbasic[column], -cost) > TOLERANCE {
                    (steepest, most) = (Some(column), cost.abs());
                }
            }
            let Some(column) = steepest else { return };
            let direction = -self.costs[column].signum();
            let (distance, blocking) = self.ratio_test(column, direction);
            if !distance.is_finite() {
                return;
            }
            self.shift(column, direction * distance);
            if let Some(row) = blocking {
                self.pivot(row, column);
            }
        }
    }

    /// How far a nonbasic variable can move, and the row that stops it, if its own bound does not.
    /// As in Harris's test, each bound is relaxed a little, so that a large pivot wins near ties.
    fn ratio_test(&self, column: usize, direction: f64) -> (f64, Option<usize>) {
        let mut found = (self.room(self.nonbasic[column], direction), None);
        let mut least = found.0;
        let entries = self.tableau.iter().skip(column).step_by(self.width);
        for (row, (&entry, &variable)) in entries.zip(&self.basic).enumerate() {
            let (room, rate) = (self.room(variable, entry * direction), entry.abs());
            if rate > MIN_PIVOT && room + TOLERANCE < least * rate {
                (found, least) = ((room / rate, Some(row)), (room + TOLERANCE) / rate);
            }
        }
        found
    }

    fn shift(&mut self, column: usize, step: f64) {
        self.values[self.nonbasic[column]] += step;
        let entries = self.tableau.iter().skip(column).step_by(self.width);
        for (entry, &variable) in entries.zip(&self.basic) {
            self.values[variable] += entry * step;
        }
    }

    /// Solves one row for the variable of one column, and substitutes that everywhere.
    fn pivot(&mut self, row: usize, column: usize) {
        let mut solved = std::mem::take(&mut self.pivot_row);
        self.work += 12 * self.bounds.len() as u64;
        let inverse = self.row(row)[column].recip();
        solved.clear();
        solved.extend(self.row(row).iter().map(|entry| -entry * inverse));
        solved[column] = inverse;
        let rows = self.tableau.chunks_exact_mut(self.width);
        for other in rows.chain([&mut self.costs[..]]) {
            let factor = std::mem::take(&mut other[column]);
            if factor.abs() > 1e-14 {
                add_multiple(other, factor, &solved);
                self.work += self.width as u64;
            }
        }
        self.tableau[row * self.width..][..self.width].copy_from_slice(&solved);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
        self.pivot_row = solved;
    }

    /// The dual multiplier of each constraint that has one. For an infeasible LP they are a Farkas
    /// certificate.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let (entries, sign, own) = match self.infeasible_row {
            Some((row, sign)) => (self.row(row), sign, Some((&self.basic[row], &-1.0))),
            None => (&self.costs[..], 1.0, None),
        };
        let all = self.nonbasic.iter().zip(entries).chain(own);
        all.filter_map(move |(variable, entry)| {
            let row = variable.checked_sub(self.width)?;
            Some((row, sign * entry * self.scales[row]))
                .filter(|(_, multiplier)| multiplier.is_normal())
        })
    }
}
