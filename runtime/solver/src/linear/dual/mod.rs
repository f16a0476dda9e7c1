//! The dual simplex method in floats, for programs that are solved again after each small change.
//!
//! Every column has two bounds, so any basis can be made dual feasible and each solve starts from
//! the last. Rows are sparse and may come and go. There should be few, since the inverse of
//! the basis is dense. Nothing here is exact: a caller must check what it takes from the duals.

mod pivoting;
#[cfg(test)]
mod tests;

use crate::contract::elimination::add_multiple;
use crate::contract::merge_like_terms;

/// Violations below this count as none.
pub(crate) const TOLERANCE: f64 = 1e-6;

const NONBASIC: usize = usize::MAX;

/// A column, or the value of a row.
#[derive(Clone, Copy)]
struct Variable {
    lower: f64,
    upper: f64,
    value: f64,
    reduced_cost: f64,
    /// Its position in the basis.
    position: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Optimal,
    /// The multipliers are a Farkas certificate: they combine the rows into one that cannot hold.
    Infeasible,
    /// The objective has passed the cutoff.
    CutOff,
    /// The work limit is reached. The multipliers still give a bound.
    Unfinished,
}

/// Minimises `costs * x` for `row * x <= limit` and bounds on `x`.
#[derive(Clone)]
pub(crate) struct DualSimplex {
    costs: Vec<f64>,
    rows: Vec<Box<[(usize, f64)]>>,
    columns: Vec<Vec<(usize, f64)>>,
    /// The columns, and then the rows.
    variables: Vec<Variable>,
    /// For each position: its variable, its row of the inverse, and its steepest-edge weight.
    basis: Vec<usize>,
    inverse: Vec<Vec<f64>>,
    weights: Vec<f64>,
    /// The row of the inverse that showed infeasibility, with the sign that makes it multipliers.
    ray: (usize, f64),
    /// Changes to the activities of rows that are not yet applied to the basic variables.
    shifts: Vec<(usize, f64)>,
    pivots_since_check: u32,
    scratch: pivoting::Scratch,
    /// Roughly the arithmetic operations so far.
    pub work: u64,
}

impl DualSimplex {
    /// Each column starts fixed at 0.
    pub fn new(costs: Vec<f64>) -> DualSimplex {
        let column = |&reduced_cost| Variable {
            lower: 0.0,
            upper: 0.0,
            value: 0.0,
            reduced_cost,
            position: NONBASIC,
        };
        DualSimplex {
            variables: costs.iter().map(column).collect(),
            columns: vec![Vec::new(); costs.len()],
            costs,
            rows: Vec::new(),
            basis: Vec::new(),
            inverse: Vec::new(),
            weights: Vec::new(),
            ray: (0, 0.0),
            shifts: Vec::new(),
            pivots_since_check: 0,
            scratch: pivoting::Scratch::default(),
            work: 0,
        }
    }

    #[inline]
    pub fn value(&self, column: usize) -> f64 {
        self.variables[column].value
    }

    pub fn objective(&self) -> f64 {
        let terms = self.costs.iter().zip(&self.variables);
        terms.map(|(cost, variable)| cost * variable.value).sum()
    }

    /// Returns whether the new bounds move the solution or exclude it.
    #[inline]
    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) -> bool {
        let variable = &mut self.variables[column];
        if (variable.lower, variable.upper) == (lower, upper) {
            return false;
        }
        (variable.lower, variable.upper) = (lower, upper);
        if variable.position != NONBASIC {
            return variable.value < lower - TOLERANCE || variable.value > upper + TOLERANCE;
        }
        let (value, target) = (variable.value, variable.dual_feasible_bound());
        self.shift(column, target - value);
        target != value
    }

    pub fn add_row(&mut self, terms: Box<[(usize, f64)]>, limit: f64) {
        self.update_basics();
        let number = self.rows.len();
        self.inverse.iter_mut().for_each(|row| row.push(0.0));
        let (mut inverse, mut value) = (vec![0.0; number + 1], 0.0);
        inverse[number] = -1.0;
        for &(column, factor) in &terms {
            self.columns[column].push((number, factor));
            value += factor * self.variables[column].value;
            if let Some(row) = self.inverse.get(self.variables[column].position) {
                add_multiple(&mut inverse, factor, row);
                self.work += number as u64 / 2;
            }
        }
        self.work += 2 * number as u64;
        self.weights
            .push(inverse.iter().map(|entry| entry * entry).sum());
        self.inverse.push(inverse);
        self.basis.push(self.variables.len());
        self.variables.push(Variable {
            lower: f64::NEG_INFINITY,
            upper: limit,
            value,
            reduced_cost: 0.0,
            position: number,
        });
        self.rows.push(terms);
    }

    /// Whether a row could be removed without changing the solution.
    pub fn is_slack(&self, row: usize) -> bool {
        self.variables[self.costs.len() + row].position != NONBASIC
    }

    /// Removes slack rows, given in ascending order. They are removed from the last to the first,
    /// each as by `swap_remove`.
    pub fn remove_rows(&mut self, rows: &[usize]) {
        self.update_basics();
        let first = self.costs.len();
        for &row in rows.iter().rev() {
            let position = self.variables[first + row].position;
            self.inverse.swap_remove(position);
            self.weights.swap_remove(position);
            self.basis.swap_remove(position);
            if let Some(&moved) = self.basis.get(position) {
                self.variables[moved].position = position;
            }
            self.inverse
                .iter_mut()
                .for_each(|entries| _ = entries.swap_remove(row));
            self.rows.swap_remove(row);
            self.variables.swap_remove(first + row);
            if let Some(moved) = self.variables.get(first + row)
                && moved.position != NONBASIC
            {
                self.basis[moved.position] = first + row;
            }
            self.work += 4 * self.rows.len() as u64;
        }
        self.columns.iter_mut().for_each(Vec::clear);
        for (number, row) in self.rows.iter().enumerate() {
            row.iter()
                .for_each(|&(column, factor)| self.columns[column].push((number, factor)));
            self.work += row.len() as u64;
        }
    }

    /// The rows that prove what the last solve found, each with its positive multiplier.
    pub fn multipliers(&self, status: Status) -> impl Iterator<Item = (usize, f64)> {
        let multiplier = move |row: usize| match status {
            Status::Infeasible => self.ray.1 * self.inverse[self.ray.0][row],
            _ => -self.variables[self.costs.len() + row].reduced_cost,
        };
        (0..self.rows.len())
            .map(move |row| (row, multiplier(row)))
            .filter(|&(_, multiplier)| multiplier > 1e-11)
    }

    /// The rows, each with its multiplier, whose sum has a basic `column` and no other basic one.
    pub fn multipliers_for(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let inverse = self.inverse.get(self.variables[column].position);
        let entries = inverse.into_iter().flatten().copied().enumerate();
        entries.filter(|(_, multiplier)| multiplier.abs() > 1e-11)
    }

    /// The rows that have a column, each with its entry.
    pub fn column(&self, column: usize) -> &[(usize, f64)] {
        &self.columns[column]
    }

    /// Moves a nonbasic column. The basic variables follow at [`DualSimplex::update_basics`].
    fn shift(&mut self, column: usize, change: f64) {
        if change != 0.0 {
            self.variables[column].value += change;
            for &(row, factor) in &self.columns[column] {
                self.shifts.push((row, factor * change));
            }
        }
    }

    fn update_basics(&mut self) {
        if self.shifts.is_empty() {
            return;
        }
        self.shifts.sort_unstable_by_key(|&(row, _)| row);
        self.work += 8 * self.shifts.len() as u64;
        merge_like_terms(&mut self.shifts, |term| term.0, |sum, term| sum.1 += term.1);
        for (inverse, &basic) in self.inverse.iter().zip(&self.basis) {
            self.variables[basic].value -= sparse_dot(&self.shifts, inverse);
        }
        self.work += (self.shifts.len() * self.rows.len()) as u64;
        self.shifts.clear();
    }

    /// The entries of a variable's column in terms of the basis, except the zeros.
    fn express(&mut self, variable: usize, entries: &mut Vec<(usize, f64)>) {
        let own = [(variable.wrapping_sub(self.costs.len()), -1.0)];
        let column = self.columns.get(variable).map_or(&own[..], Vec::as_slice);
        entries.clear();
        if column.is_empty() {
            return;
        }
        self.work += (self.rows.len() * (1 + column.len())) as u64;
        for (position, inverse) in self.inverse.iter().enumerate() {
            let entry = sparse_dot(column, inverse);
            if entry.abs() > 1e-12 {
                entries.push((position, entry));
            }
        }
    }
}

fn sparse_dot(terms: &[(usize, f64)], dense: &[f64]) -> f64 {
    terms.iter().map(|&(at, factor)| dense[at] * factor).sum()
}

impl Variable {
    /// The bound at which the variable is dual feasible. If both are, the nearer one.
    fn dual_feasible_bound(&self) -> f64 {
        let is_low = match self.reduced_cost.abs() < 1e-10 {
            true => self.value - self.lower <= self.upper - self.value,
            false => self.reduced_cost > 0.0,
        };
        if is_low && self.lower.is_finite() {
            self.lower
        } else {
            self.upper
        }
    }
}
