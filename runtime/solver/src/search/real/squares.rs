//! Contracts a box whose objective is a sum of squares of residuals `r`, as in curve fitting.
//!
//! For any numbers `u`, `|r|² = (2 u · r - |u|²) + |r - u|²`. If `u` are the least residuals of the
//! linearised problem, the first part is nearly constant over the box, so its Taylor form bounds it
//! closely. The objective's upper bound then confines `r` to a ball around `u`.

use super::matrix::{cholesky, dot, solve_lower};
use super::pruner::Pruner;
use crate::contract::Fast;
use crate::contract::elimination::add_multiple;
use crate::contract::hessian::Matrix;
use crate::contract::jacobian::{Row, TaylorForm};
use crate::contract::node::{Node, NodeId};

/// The share of their diagonal that is added to the normal equations, against rounding errors.
const RIDGE: f64 = 1e-12;

/// The square of `scale` times `row` is a term of the objective.
struct Residual<'a> {
    row: &'a Row,
    scale: Fast,
}

impl Pruner {
    /// Returns whether the objective has squares that this contractor could use.
    pub fn bound_squares(&mut self, objective: NodeId) -> Option<bool> {
        let Some((residuals, rest)) = self.residuals(objective) else {
            return Some(false);
        };
        let changes = self.narrowings(objective, &residuals, rest)?;
        self.narrow(changes).map(|()| true)
    }

    /// The residuals that are smooth in a bounded box, and the range of the objective's other
    /// terms.
    fn residuals(&self, objective: NodeId) -> Option<(Vec<Residual<'_>>, Fast)> {
        let graph = &self.system.graph;
        let Node::Sum(constant, terms) = &graph.nodes[objective.index()] else {
            return None;
        };
        let (mut residuals, mut rest) = (Vec::new(), constant.0.cast());
        for term in terms {
            match (self.jacobian.base_of_square(term.node)).zip(term.coefficient.0.sqrt()) {
                Some((row, root)) if row.has_bounded_form() && root.lo > 0.0 => {
                    let scale = root.cast();
                    residuals.push(Residual { row, scale });
                }
                _ => rest += term.scale(self.values[term.node.index()]),
            }
        }
        let is_small = graph.unknowns <= self.system.parameters.optima.max_least_squares_unknowns;
        let is_bounded = self.unknowns().iter().all(|x| x.is_bounded());
        (is_small && is_bounded && residuals.len() > 1).then_some((residuals, rest))
    }

    fn narrowings(
        &self,
        objective: NodeId,
        residuals: &[Residual],
        rest: Fast,
    ) -> Option<Vec<(NodeId, Fast)>> {
        let (offsets, mut changes) = (self.jacobian.offsets(self.unknowns()), Vec::new());
        let linearised = Linearised::of(residuals, offsets.len());
        let Some(targets) = linearised.least_residuals(&offsets) else {
            return Some(changes);
        };
        let enclosed_dot = |a: &[f64], b: &[f64]| -> Fast {
            let product = |(&a, &b)| Fast::point(a) * Fast::point(b);
            a.iter().zip(b).map(product).sum()
        };
        // Keeps `factors · r` within `allowed`, and returns its range.
        let project = |factors: &[f64], allowed: Fast, changes: &mut Vec<(NodeId, Fast)>| {
            let mut form = TaylorForm::zero(0..offsets.len());
            for (Residual { row, scale }, &factor) in residuals.iter().zip(factors) {
                form.add(*scale * Fast::point(factor), &row.form);
            }
            self.jacobian.project(&form, allowed, &self.values, changes)
        };
        let total = self.values[objective.index()];
        let size = enclosed_dot(&targets, &targets);
        let most = (total - rest + size) * Fast::point(0.5) - Fast::NON_NEGATIVE;
        let first_part = Fast::point(2.0) * project(&targets, most, &mut changes)? - size + rest;
        changes.push((objective, first_part + Fast::NON_NEGATIVE));
        let radius = (total - first_part).sqrt()?.hi;
        let ball = Fast::of(-radius, radius);
        for (Residual { row, scale }, &target) in residuals.iter().zip(&targets) {
            changes.push((row.node, (Fast::point(target) + ball).over_positive(*scale)));
        }
        let inverse = linearised.pseudo_inverse(&linearised.nonzero_columns());
        for factors in inverse.iter().flatten() {
            let spread = enclosed_dot(factors, factors).sqrt()? * ball;
            let allowed = enclosed_dot(factors, &targets) + spread;
            project(factors, allowed, &mut changes)?;
        }
        Some(changes)
    }
}

/// The residuals at the centre of the box, and their derivatives by each unknown, in floats.
struct Linearised {
    values: Vec<f64>,
    columns: Matrix<f64>,
}

impl Linearised {
    fn of(residuals: &[Residual], unknowns: usize) -> Linearised {
        let (mut values, mut columns) = (Vec::new(), vec![vec![0.0; residuals.len()]; unknowns]);
        for (index, Residual { row, scale }) in residuals.iter().enumerate() {
            values.push(scale.lo * row.form.at_centre.centre());
            for &(unknown, slope) in &row.form.gradient {
                columns[unknown][index] = scale.lo * slope.centre();
            }
        }
        Linearised { values, columns }
    }

    fn nonzero_columns(&self) -> Vec<usize> {
        let is_nonzero = |&at: &usize| self.columns[at].iter().any(|&entry| entry != 0.0);
        (0..self.columns.len()).filter(is_nonzero).collect()
    }

    /// For each of the `free` unknowns, the multiples of the residuals that isolate it.
    fn pseudo_inverse(&self, free: &[usize]) -> Option<Matrix<f64>> {
        let columns = Vec::from_iter(free.iter().map(|&at| &self.columns[at]));
        let products = |a: &&Vec<f64>| columns.iter().map(|b| dot(a, b)).collect();
        let factor = cholesky(&columns.iter().map(products).collect(), RIDGE)?;
        let mut inverse = vec![Vec::new(); free.len()];
        for index in 0..self.values.len() {
            let mut solved: Vec<f64> = columns.iter().map(|column| column[index]).collect();
            solve_lower(&factor, &mut solved);
            for i in (0..free.len()).rev() {
                let known: f64 = (i + 1..free.len()).map(|j| factor[j][i] * solved[j]).sum();
                solved[i] = Some((solved[i] - known) / factor[i][i]).filter(|x| x.is_finite())?;
                inverse[i].push(solved[i]);
            }
        }
        Some(inverse)
    }

    /// The residuals at the least-squares solution within `offsets`, by an active-set method. Each
    /// step goes towards the unconstrained solution, and fixes the first unknown to reach a bound.
    fn least_residuals(&self, offsets: &[Fast]) -> Option<Vec<f64>> {
        let mut point: Vec<f64> = offsets.iter().map(|x| 0f64.clamp(x.lo, x.hi)).collect();
        let (mut residuals, mut free) = (self.values.clone(), self.nonzero_columns());

        for (at, &by) in point.iter().enumerate() {
            add_multiple(&mut residuals, by, &self.columns[at]);
        }
        for _ in 0..=2 * offsets.len() {
            let inverse = self.pseudo_inverse(&free)?;
            let step = Vec::from_iter(inverse.iter().map(|row| -dot(row, &residuals)));
            // The share of the step that can be taken, and the free unknown that limits it.
            let (mut share, mut blocking) = (1.0, None);
            for (index, (&at, &by)) in free.iter().zip(&step).enumerate() {
                let room = match by > 0.0 {
                    true => offsets[at].hi - point[at],
                    false => point[at] - offsets[at].lo,
                };
                if room.max(0.0) / by.abs() < share {
                    (share, blocking) = (room.max(0.0) / by.abs(), Some(index));
                }
            }
            for (&at, by) in free.iter().zip(step) {
                point[at] += by * share;
                add_multiple(&mut residuals, by * share, &self.columns[at]);
            }
            let gains_inwards = |&at: &usize| {
                let outwards = point[at] - offsets[at].centre();
                !free.contains(&at) && outwards * dot(&self.columns[at], &residuals) > 0.0
            };
            if let Some(index) = blocking {
                free.remove(index);
            } else if let Some(released) = (0..offsets.len()).find(gains_inwards) {
                free.push(released);
            } else {
                break;
            }
        }
        residuals.iter().all(|x| x.is_finite()).then_some(residuals)
    }
}
