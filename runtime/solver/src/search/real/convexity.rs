//! Uses the Hessian of the objective. Newton's method in floats finds a local minimum. Where the
//! objective is convex throughout a box, that one point gives a lower bound for the whole box.

use super::cell::Cell;
use super::matrix::{cholesky, dot, solve_lower};
use super::pruner::Pruner;
use crate::contract::Fast;
use crate::contract::hessian::Matrix;
use crate::contract::newton::diagonal_excess;
use crate::contract::node::NodeId;
use crate::number::real::Interval;

/// The shares of its diagonal that are added to a Hessian, in turn, until it is positive definite.
const RIDGES: [f64; 7] = [0.0, 1e-14, 1e-10, 1e-6, 1e-3, 1.0, 1e3];
/// The ridges that do no more than make up for rounding errors.
const ROUNDING_RIDGES: &[f64] = RIDGES.split_at(3).0;

/// A change of variables `x = c + D z` around a centre `c`. Each unknown has a row of `D`.
struct Basis {
    unknowns: Vec<usize>,
    directions: Matrix<f64>,
}

fn centres(intervals: &[Fast]) -> Vec<f64> {
    intervals.iter().map(|x| x.centre()).collect()
}

fn norm(entries: impl Iterator<Item = Fast>) -> Option<Fast> {
    entries.map(|x| x.natural_power(2)).sum::<Fast>().sqrt()
}

impl Pruner {
    /// The unknowns of the objective that `bounds` do not fix, unless there are none or too many.
    fn free_unknowns(&self, bounds: &[Interval]) -> Option<Vec<usize>> {
        let gradient = &self.objective_row()?.form.gradient;
        let unknowns = gradient.iter().map(|&(unknown, _)| unknown);
        let free = Vec::from_iter(unknowns.filter(|&unknown| !bounds[unknown].is_point()));
        let limit = self.system.parameters.optima.max_hessian_unknowns;
        (1..=limit).contains(&free.len()).then_some(free)
    }

    /// The gradient and the Hessian of the objective by `z`.
    fn derivatives(&self, basis: &Basis) -> Option<(Vec<Fast>, Matrix<Fast>)> {
        let (graph, row) = (&self.system.graph, self.objective_row()?);
        self.jacobian
            .derivatives(graph, row, &basis.unknowns, &basis.directions)
    }

    /// A basis in which the Hessian of the objective is close to the identity.
    fn preconditioned_basis(&self, unknowns: Vec<usize>, ridges: &[f64]) -> Option<Basis> {
        let size = unknowns.len();
        let unit_vector = |i| (0..size).map(|j| f64::from(i == j)).collect();
        let mut basis = Basis {
            directions: (0..size).map(unit_vector).collect(),
            unknowns,
        };
        for _ in 0..2 {
            let (_, hessian) = self.derivatives(&basis)?;
            let hessian: Matrix<f64> = hessian.iter().map(|row| centres(row)).collect();
            let factorise = |&ridge: &f64| Some((ridge, cholesky(&hessian, ridge)?));
            let (ridge, factor) = ridges.iter().find_map(factorise)?;
            for direction in &mut basis.directions {
                solve_lower(&factor, direction);
            }
            // Rounding spoils the factor of an ill-conditioned matrix. A second pass corrects it.
            let has_tiny_pivot = (0..size).any(|i| factor[i][i].powi(2) / hessian[i][i] <= 1e-6);
            if !has_tiny_pivot || !ROUNDING_RIDGES.contains(&ridge) {
                break;
            }
        }
        Some(basis)
    }

    /// Evaluates the Jacobian at a point, and returns the objective if that is smooth there.
    fn objective_at(&mut self, point: &[Fast]) -> Option<f64> {
        self.jacobian.evaluate(&self.system.graph, point);
        let value = self.objective_row()?.form.at_centre;
        value.is_bounded().then(|| value.centre())
    }

    /// Projected Newton descent from the centre of `start`, within `bounds`. It ignores the
    /// constraints, and leaves the Jacobian evaluated at the point that it returns.
    pub fn local_minimum(&mut self, start: &[Interval], bounds: &[Interval]) -> Option<Cell> {
        let parameters = self.system.parameters.optima;
        let clamped = |unknown: usize, x: f64| {
            let Interval { lo, hi, .. } = bounds[unknown];
            Fast::point(x.clamp(lo.max(f64::MIN), hi.min(f64::MAX)))
        };
        let centre = |unknown: usize| match self.system.graph.integral[unknown] {
            true => clamped(unknown, start[unknown].centre().floor()),
            false => clamped(unknown, start[unknown].centre()),
        };
        let mut point: Vec<Fast> = (0..start.len()).map(centre).collect();
        let mut value = self.objective_at(&point)?;
        for _ in 0..parameters.local_search_steps {
            let Some(step) = self.descent_step(&point, bounds) else {
                break;
            };
            let mut trial = point.clone();
            let lower = (0..parameters.line_search_steps).find_map(|halvings| {
                for &(unknown, change) in &step {
                    let change = change / f64::from(1 << halvings);
                    trial[unknown] = clamped(unknown, point[unknown].lo + change);
                }
                self.objective_at(&trial).filter(|&lower| lower < value)
            });
            let Some(lower) = lower else {
                self.objective_at(&point);
                break;
            };
            (point, value) = (trial, lower);
        }
        Some(point.iter().map(|x| x.cast()).collect())
    }

    /// The Newton step from `point` for each real unknown whose bound is not active, provided that
    /// the expected gain exceeds the rounding error of the objective.
    fn descent_step(&self, point: &[Fast], bounds: &[Interval]) -> Option<Vec<(usize, f64)>> {
        let (mut unknowns, objective) = (self.free_unknowns(bounds)?, &self.objective_row()?.form);
        for &(unknown, slope) in &objective.gradient {
            let Interval { lo, hi, .. } = bounds[unknown];
            let downhill_bound = if slope.centre() > 0.0 { lo } else { hi };
            if point[unknown].lo == downhill_bound || self.system.graph.integral[unknown] {
                unknowns.retain(|&other| other != unknown);
            }
        }
        let basis = self.preconditioned_basis(unknowns, &RIDGES)?;
        let gradient = centres(&self.derivatives(&basis)?.0);
        let changes = basis.directions.iter().map(|row| -dot(row, &gradient));
        let is_useful = dot(&gradient, &gradient) > objective.at_centre.width()
            && changes.clone().all(f64::is_finite);
        is_useful.then(|| basis.unknowns.iter().copied().zip(changes).collect())
    }

    /// If the objective is strictly convex over the box, finds its minimiser `c` there, narrows the
    /// objective and its unknowns around `c`, and returns `c`.
    ///
    /// With `x = c + D z`, the objective is at least `f(c) + g · z + μ |z|² / 2`. The curvature `μ`
    /// is Gershgorin's lower bound on the eigenvalues of the Hessian by `z`.
    pub fn bound_by_convexity(&mut self) -> Option<Option<Cell>> {
        let cell = self.cell();
        let Some((basis, curvature)) = self.positive_curvature(&cell) else {
            return Some(None);
        };
        let point = self.local_minimum(&cell, &cell);
        let narrowed = match point {
            Some(_) => self.narrow_around_centre(&basis, curvature),
            None => Some(()),
        };
        self.jacobian.evaluate(&self.system.graph, &self.values);
        narrowed.map(|()| point)
    }

    fn positive_curvature(&self, cell: &[Interval]) -> Option<(Basis, Fast)> {
        let basis = self.preconditioned_basis(self.free_unknowns(cell)?, ROUNDING_RIDGES)?;
        let (_, hessian) = self.derivatives(&basis)?;
        let discs = (0..hessian.len()).map(|i| diagonal_excess(hessian[i][i], &hessian[i], i).lo);
        let least = discs.fold(f64::INFINITY, f64::min);
        (least > 0.0).then(|| (basis, Fast::point(least)))
    }

    /// The Jacobian must have been evaluated at the point `c`.
    fn narrow_around_centre(&mut self, basis: &Basis, curvature: Fast) -> Option<()> {
        let Some((row, (gradient, _))) = self.objective_row().zip(self.derivatives(basis)) else {
            return Some(());
        };
        let (slope, two) = (norm(gradient.into_iter())?, Fast::point(2.0));
        // The tangent plane is the better bound where the point is on a face of the box.
        let (offsets, mut linear) = (self.jacobian.offsets(self.unknowns()), row.form.at_centre);
        for &(unknown, derivative) in &row.form.gradient {
            linear += derivative * offsets[unknown];
        }
        let quadratic = row.form.at_centre - slope.natural_power(2).over_positive(two * curvature);
        let lower_bound = Fast::of(linear.lo.max(quadratic.lo), f64::INFINITY);
        let mut changes = vec![(row.node, lower_bound)];
        // Beyond this radius in `z`, the objective exceeds its upper bound.
        let distance = |bound: Fast| {
            let gap = self.values[row.node.index()] - bound;
            (two * gap).over_positive(curvature).sqrt()
        };
        let from_vertex = distance(quadratic)? + slope.over_positive(curvature);
        let radius = distance(linear)?.hi.min(from_vertex.hi);
        for (&unknown, direction) in basis.unknowns.iter().zip(&basis.directions) {
            let length = norm(direction.iter().map(|&entry| Fast::point(entry)))?;
            let around = self.jacobian.centre[unknown].cast() + length * Fast::of(-radius, radius);
            changes.push((NodeId(unknown as u32), around));
        }
        self.narrow(changes)
    }
}
