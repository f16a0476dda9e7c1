//! The linear relaxation as a propagator. The simplex works in floats and only guides: each bound
//! and its explanation are worked out again in integers, from the duals.
//!
//! A row enters the simplex when the solution violates it, and leaves after it has long been slack.

mod cuts;
mod linearisation;
mod proof;
mod rounding;
mod rows;
mod subtours;

use super::{IntView, LinearObjective, Lit, SignedVar, Trail};
use crate::linear::dual::{DualSimplex, Status};
use crate::model::Failure;
use crate::parameters::LpParameters;
pub(crate) use linearisation::{Linearisation, OneOf};
use proof::Proof;
use rows::{Gatherer, Row};
use subtours::Tour;

/// One unit of the learner's work takes as long as so many operations of the simplex.
const OPERATIONS_PER_WORK: u64 = 6;

const NO_COLUMN: usize = usize::MAX;

/// Detects when a class of rows stops raising the bound at the root. Each such row slows every
/// later pivot.
#[derive(Clone)]
struct Progress {
    /// The objective when those rows last raised it, and the rounds since.
    objective: f64,
    rounds: u32,
}

impl Progress {
    const NEW: Progress = Progress {
        objective: f64::NEG_INFINITY,
        rounds: 0,
    };

    fn goes_on(&mut self, objective: f64, least_gain: f64, rounds: u32) -> bool {
        if objective - self.objective > least_gain {
            *self = Progress {
                objective,
                rounds: 0,
            };
        }
        self.rounds = self.rounds.saturating_add(1);
        self.rounds <= rounds
    }
}

#[derive(Clone)]
pub(crate) struct Relaxation {
    simplex: DualSimplex,
    /// The variable of each column, and the column of each variable.
    variables: Vec<usize>,
    columns: Vec<usize>,
    /// All rows, over columns, each with the number that it is divided by in the simplex.
    pool: Vec<(Row, f64)>,
    is_active: Vec<bool>,
    /// For each row of the simplex, its place in the pool and the rounds that it has been slack.
    active: Vec<(usize, u32)>,
    tours: Vec<Tour>,
    parameters: LpParameters,
    /// The pool has the rows that always hold, from `strong` on the big-M rows and short clauses,
    /// and from `first_cut` on the cuts.
    strong: usize,
    first_cut: usize,
    cost: IntView,
    /// The row `terms <= cost`, and the number that the simplex divides its objective by.
    objective: (Row, f64),
    proof: Proof,
    /// Whether the last solve still stands, and the upper bound of the cost at that time.
    is_up_to_date: bool,
    upper_bound: i64,
    /// The work after which to look for violated rows.
    next_separation: u64,
    weak_rows: Progress,
    rounding: Progress,
    /// The solves in a row whose failure the integers did not confirm.
    unconfirmed_conflicts: u32,
    /// The conflicts that the relaxation has found.
    pub conflicts: u64,
}

impl Relaxation {
    fn new(lp: &mut Linearisation, objective: &LinearObjective) -> Option<Relaxation> {
        let (cost, mut terms, constant) =
            (objective.cost, objective.terms.clone(), objective.constant);
        let (mut rows, strong) = Gatherer::gather(lp, cost);
        lp.learner.trail.work += 200 * rows.len() as u64;
        let trail = &lp.learner.trail;
        let is_own = |&(_, view): &(i64, IntView)| view.var.variable() == cost.var.variable();
        let is_sum = !terms.iter().any(is_own);
        terms.push((-1, cost));
        let objective = i64::try_from(-constant)
            .ok()
            .filter(|_| is_sum)
            .and_then(|limit| Row::new(terms, limit, trail));
        rows.push(objective.unwrap_or(Row {
            terms: Vec::new(),
            limit: 0,
        }));
        let mut variables = vec![cost.var.variable()];
        let mut columns = vec![NO_COLUMN; trail.variable_count()];
        columns[cost.var.variable()] = 0;
        for (variable, _) in rows.iter_mut().flat_map(|row| &mut row.terms) {
            if columns[*variable] == NO_COLUMN {
                columns[*variable] = variables.len();
                variables.push(*variable);
            }
            *variable = columns[*variable];
        }
        let objective = rows
            .pop()
            .filter(|_| variables.len() <= lp.parameters.max_columns)?;
        let mut costs = vec![0.0; variables.len()];
        objective
            .terms
            .iter()
            .for_each(|&(column, weight)| costs[column] = weight as f64);
        costs[0] += if cost.var.is_negated() { -1.0 } else { 1.0 };
        let size = costs
            .iter()
            .fold(1.0, |size: f64, cost| size.max(cost.abs()));
        // Slightly different costs keep the simplex from stalling among equal ratios.
        let mut rng = fastrand::Rng::with_seed(0);
        let width = |variable| {
            (trail.max(SignedVar::of(variable)) - trail.min(SignedVar::of(variable))).max(1) as f64
        };
        let costs = costs
            .iter()
            .zip(&variables)
            .map(|(cost, &variable)| (cost + 1e-6 * (1.0 + rng.f64()) / width(variable)) / size);
        let first_cut = rows.len();
        Some(Relaxation {
            simplex: DualSimplex::new(costs.collect()),
            is_active: vec![false; rows.len()],
            pool: rows.into_iter().map(with_scale).collect(),
            variables,
            columns,
            active: Vec::new(),
            tours: std::mem::take(&mut lp.tours),
            parameters: lp.parameters,
            strong,
            first_cut,
            cost,
            objective: (objective, size),
            proof: Proof::default(),
            is_up_to_date: false,
            upper_bound: i64::MAX,
            next_separation: 0,
            weak_rows: Progress::NEW,
            rounding: Progress::NEW,
            unconfirmed_conflicts: 0,
            conflicts: 0,
        })
    }

    /// Returns false if the work reached `limit` at the root while rows were still violated.
    pub(super) fn propagate(
        &mut self,
        trail: &mut Trail,
        phases: &mut [i64],
        limit: u64,
    ) -> Result<bool, Failure> {
        let (before, limits) = (self.simplex.work, self.parameters);
        let is_root = trail.level() == 0 && before < limits.root_work * OPERATIONS_PER_WORK;
        trail.work += self.variables.len() as u64 / 2;
        for (column, &variable) in self.variables.iter().enumerate() {
            let var = SignedVar::of(variable);
            // The cost's own bounds would only hide what the terms can prove.
            let (min, max) = if column == 0 {
                (trail.root_min(var), trail.root_max(var))
            } else {
                (trail.min(var), trail.max(var))
            };
            self.is_up_to_date &= !self.simplex.set_bounds(column, min as f64, max as f64);
        }
        if self.is_up_to_date && self.upper_bound <= trail.max(self.cost) {
            return Ok(true);
        }
        self.upper_bound = trail.max(self.cost);
        let cutoff = ((self.upper_bound - self.cost.offset + self.objective.0.limit) as f64 + 0.2)
            / self.objective.1;
        let allowed = if is_root {
            limit.saturating_sub(trail.work).min(limits.node_work)
        } else {
            limits.node_work
        };
        let last = before + OPERATIONS_PER_WORK * allowed;
        let mut status = self.simplex.solve(cutoff, last);
        while status == Status::Optimal
            && (is_root || trail.work >= self.next_separation)
            && self.activate_rows(trail)
        {
            status = self.simplex.solve(cutoff, last);
        }
        trail.work += (self.simplex.work - before) / OPERATIONS_PER_WORK;
        self.is_up_to_date = status == Status::Optimal || !is_root && status == Status::Unfinished;
        if status == Status::Optimal {
            self.variables
                .iter()
                .enumerate()
                .for_each(|(column, &variable)| {
                    phases[variable] = self.simplex.value(column).round() as i64
                });
        }
        self.prove(status, trail)
            .inspect_err(|_| self.conflicts += 1)?;
        self.unconfirmed_conflicts = if matches!(status, Status::CutOff | Status::Infeasible) {
            self.unconfirmed_conflicts + 1
        } else {
            0
        };
        if self.unconfirmed_conflicts > limits.unconfirmed_conflicts {
            self.unconfirmed_conflicts = 0;
            self.simplex.reset();
        }
        Ok(!is_root || status != Status::Unfinished)
    }

    fn prove(&mut self, status: Status, trail: &mut Trail) -> Result<(), Failure> {
        let scale = if status == Status::Infeasible {
            1.0
        } else {
            self.objective.1
        };
        let weighted = |(row, multiplier): (usize, f64)| {
            let (row, size) = &self.pool[self.active[row].0];
            (row, multiplier * scale / size)
        };
        let mut rows: Vec<(&Row, f64)> = self.simplex.multipliers(status).map(weighted).collect();
        rows.extend((status != Status::Infeasible).then_some((&self.objective.0, 1.0)));
        trail.work += rows
            .iter()
            .map(|(row, _)| row.terms.len() as u64)
            .sum::<u64>()
            + self.variables.len() as u64 / 4;
        if self.proof.add_up(&rows, &self.variables) {
            self.proof.propagate(self.cost.var, trail)
        } else {
            Ok(())
        }
    }

    /// Says whether any row was violated and has entered.
    fn activate_rows(&mut self, trail: &mut Trail) -> bool {
        let (before, limits) = (trail.work, self.parameters);
        let mut violated = self.violated(
            (0..self.strong).chain(self.first_cut..self.pool.len()),
            trail,
        );
        if violated.is_empty() && self.pool.len() < self.first_cut + limits.max_cuts {
            let first = self.pool.len();
            self.add_subtour_cuts(trail);
            violated = self.violated(first..self.pool.len(), trail);
        }
        let objective = self.simplex.objective() * self.objective.1;
        let gap =
            ((trail.max(self.cost) - trail.min(self.cost)) as f64).min(objective.abs() + 100.0);
        if violated.is_empty()
            && trail.level() == 0
            && self
                .weak_rows
                .goes_on(objective, limits.weak_row_gain * gap, limits.stall_rounds)
        {
            violated = self.violated(self.strong..self.first_cut, trail);
        }
        let first = self.pool.len();
        if violated.is_empty()
            && trail.level() == 0
            && first < self.first_cut + limits.max_cuts
            && self
                .rounding
                .goes_on(objective, limits.cut_gain * gap, limits.stall_rounds)
        {
            let cuts = self.rounding_cuts(trail);
            self.pool.extend(cuts.into_iter().map(with_scale));
            self.is_active.resize(self.pool.len(), false);
            violated = self.violated(first..self.pool.len(), trail);
        }
        self.next_separation = trail.work + limits.separation_interval * (trail.work - before);
        self.remove_slack_rows();
        violated.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        violated.truncate(
            limits
                .rows_per_round
                .min(limits.max_rows - self.active.len()),
        );
        for &(_, number) in &violated {
            let (row, size) = &self.pool[number];
            self.simplex.add_row(
                row.terms
                    .iter()
                    .map(|&(column, weight)| (column, weight as f64 / size))
                    .collect(),
                row.limit as f64 / size,
            );
            self.is_active[number] = true;
            self.active.push((number, 0));
        }
        !violated.is_empty()
    }

    /// Those of some rows of the pool that the solution violates, each with by how much.
    fn violated(&self, among: impl Iterator<Item = usize>, trail: &mut Trail) -> Vec<(f64, usize)> {
        let mut violated = Vec::new();
        for number in among.filter(|&number| !self.is_active[number]) {
            let (row, size) = &self.pool[number];
            trail.work += 1 + row.terms.len() as u64 / 3;
            let value: f64 = row
                .terms
                .iter()
                .map(|&(column, weight)| weight as f64 * self.simplex.value(column))
                .sum();
            let excess = value - row.limit as f64;
            if excess > (1e-4 * size).min(0.05).max(1e-5 * size) {
                violated.push((excess / size, number));
            }
        }
        violated
    }

    fn add_subtour_cuts(&mut self, trail: &mut Trail) {
        let roots: Vec<f64> = trail
            .values()
            .into_iter()
            .map(|value| value as f64)
            .collect();
        let value = |view: IntView| {
            let variable = view.var.variable();
            let value = if self.columns[variable] == NO_COLUMN {
                roots[variable]
            } else {
                self.simplex.value(self.columns[variable])
            };
            view.offset as f64 + if view.var.is_negated() { -value } else { value }
        };
        let cuts: Vec<Row> = self
            .tours
            .iter()
            .flat_map(|tour| tour.cuts(value, self.parameters.subtour_seeds, trail))
            .collect();
        for mut cut in cuts.into_iter().filter(|cut| {
            cut.terms
                .iter()
                .all(|&(variable, _)| self.columns[variable] != NO_COLUMN)
        }) {
            cut.terms
                .iter_mut()
                .for_each(|(variable, _)| *variable = self.columns[*variable]);
            self.pool.push(with_scale(cut));
            self.is_active.push(false);
        }
    }

    fn remove_slack_rows(&mut self) {
        for (row, (_, rounds)) in self.active.iter_mut().enumerate() {
            *rounds = if self.simplex.is_slack(row) {
                *rounds + 1
            } else {
                0
            };
        }
        let idle: Vec<usize> = (0..self.active.len())
            .filter(|&row| self.active[row].1 >= self.parameters.slack_rounds)
            .collect();
        if idle.len() * 10 > self.active.len() {
            self.simplex.remove_rows(&idle);
            idle.into_iter()
                .rev()
                .for_each(|row| self.is_active[self.active.swap_remove(row).0] = false);
        }
    }

    /// Rounds a variable that the solution leaves furthest from an integer, narrow ones first.
    pub fn branch(&self, trail: &mut Trail) -> Option<Lit> {
        trail.work += self.variables.len() as u64 / 2;
        let candidates =
            self.variables
                .iter()
                .enumerate()
                .skip(1)
                .filter_map(|(column, &variable)| {
                    let (var, value) = (SignedVar::of(variable), self.simplex.value(column));
                    let distance = (value - value.round()).abs();
                    let up = var.at_least(value.ceil() as i64);
                    let width = || (trail.max(var) - trail.min(var)) as f64;
                    (distance > 1e-4 && trail.is_open(up))
                        .then(|| (distance / width(), up.signed(value.round() > value)))
                });
        candidates
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, lit)| lit)
    }
}

fn with_scale(row: Row) -> (Row, f64) {
    let size = row.size();
    (row, size)
}

#[cfg(test)]
impl Relaxation {
    /// Whether values of the learner's variables satisfy every row and cut from the `first` on, and
    /// how many there are.
    pub(super) fn admits(&self, values: &[i64], first: usize) -> (bool, usize) {
        let term = |&(column, weight): &(usize, i64)| weight * values[self.variables[column]];
        let holds = |(row, _): &(Row, f64)| row.terms.iter().map(term).sum::<i64>() <= row.limit;
        (self.pool[first..].iter().all(holds), self.pool.len())
    }

    /// Adds the cut `cost <= limit`, true or not.
    pub(super) fn plant_cut(&mut self, limit: i64) {
        let terms = vec![(0, 1)];
        self.pool.push(with_scale(Row { terms, limit }));
        self.is_active.push(false);
    }
}
