//! Looks in a box for a point that provably satisfies every constraint.
//!
//! Newton's method in floats moves the centre onto the equations, and just inside the inequalities
//! that the centre violates. An interval Newton step then proves a true solution beside that point.

use super::cell::Cell;
use super::matrix::dot;
use super::proof::Certificate;
use super::pruner::Pruner;
use crate::contract::elimination::Elimination;
use crate::contract::jacobian::Row;
use crate::contract::node::{NodeId, Sign};
use crate::contract::{Fast, Verdict};
use crate::number::real::Interval;

/// How far inside an inequality a point is put, relative to the magnitude of the inequality's
/// terms. That is enough for rounding errors not to hide which side the point is on.
const ROUNDING_MARGIN: f64 = 1e-11;

impl Pruner {
    /// A tiny box that holds a solution, in or near the current box, whose integers this fixes.
    /// Equations are solved for the dependent unknown where possible.
    pub fn find_solution(&mut self) -> Option<Cell> {
        let mut weights = self.pivot_weights();
        if let Some(unknown) = self.system.dependent {
            weights[unknown] *= 1e30;
        }
        for unknown in 0..weights.len() {
            if self.system.graph.integral[unknown] && !self.values[unknown].is_point() {
                let value = Fast::point(self.values[unknown].centre().floor());
                self.narrow([(NodeId(unknown as u32), value)])?;
            }
        }
        let equations = self.equations();
        let point = self.project(&equations, &mut weights)?;
        if self.system.graph.evaluate(&mut point.clone(), &[]) == Verdict::Satisfied {
            return (self.verdict_on_domains(&point) == Verdict::Satisfied).then_some(point);
        }
        // Only the pivots may be inflated, or the other unknowns could leave their bounds.
        self.newton.step(&self.jacobian, &equations, &weights)?;
        weights.fill(0.0);
        for &(_, unknown) in &self.newton.solved {
            weights[unknown] = 1.0;
        }
        match self.find_zero(&point, &equations, &weights) {
            Certificate::Unique(zero) if self.verdict_on(&zero) == Verdict::Satisfied => {
                Some(zero.enclosure)
            }
            _ => (self.verdict_at(&point) == Verdict::Satisfied).then_some(point),
        }
    }

    /// Whether there is an approximate solution in or beside the current box. This proves nothing.
    pub fn seems_feasible(&mut self) -> bool {
        let near = |(x, found): (&Fast, &Interval)| x.widened(x.width()).contains(found.lo);
        let point = self.project(&self.equations(), &mut self.pivot_weights());
        point.is_some_and(|point| self.unknowns().iter().zip(&point).all(near))
    }

    /// Moves the centre of the box onto the constraints, and leaves the Jacobian evaluated there.
    /// An unknown that reaches a declared bound gets the weight zero, and stays at that bound.
    fn project(&mut self, equations: &[usize], weights: &mut [f64]) -> Option<Cell> {
        let bounds: Cell = Option::from_iter(self.system.declared.iter().copied())?;
        let centres = self.unknowns().iter().zip(&bounds);
        let mut point: Vec<Fast> = centres
            .map(|(x, bounds)| Fast::point(x.centre().clamp(bounds.lo, bounds.hi)))
            .collect();
        // The active rows, each with the side of zero to aim for.
        let mut active: Vec<(usize, f64)> = equations.iter().map(|&row| (row, 0.0)).collect();
        let (mut elimination, parameters) = (Elimination::default(), self.system.parameters.newton);
        for _ in 0..parameters.max_projections {
            self.jacobian.evaluate(&self.system.graph, &point);
            for (index, row) in self.jacobian.rows.iter().enumerate() {
                if let Some(side) = violated_side(row, &self.values)
                    && active.iter().all(|&(other, _)| other != index)
                {
                    active.push((index, side));
                }
            }
            let (mut rows, mut errors, mut has_converged) = (Vec::new(), Vec::new(), true);
            for &(index, side) in &active {
                let row = &self.jacobian.rows[index];
                let term = |&(unknown, slope): &(usize, Fast)| (slope * point[unknown]).magnitude();
                let size: f64 = row.form.gradient.iter().map(term).sum();
                let margin = ROUNDING_MARGIN * size + row.form.at_centre.width() + 1e-150;
                let error = row.form.at_centre.centre() - side * margin;
                has_converged &= error.abs() <= 0.1 * margin;
                rows.push(row);
                errors.push(error);
            }
            if has_converged {
                return Some(point.iter().map(|x| x.cast()).collect());
            }
            if !rows.iter().all(|row| row.is_smooth)
                || !elimination.run(&rows, weights, parameters.max_dense_entries)
            {
                return None;
            }
            for (index, &pivot) in elimination.pivots.iter().enumerate() {
                let Some(pivot) = pivot else { continue };
                let moved = point[pivot].lo - dot(elimination.combination(index), &errors);
                let kept = moved.clamp(bounds[pivot].lo, bounds[pivot].hi);
                point[pivot] = Interval::new(kept, kept)?;
                if kept != moved {
                    weights[pivot] = 0.0;
                }
            }
        }
        None
    }
}

/// The side of zero, as -1 or 1, that an inequality requires of a row, if the centre may violate
/// it.
fn violated_side(row: &Row, values: &[Fast]) -> Option<f64> {
    let (sign, holds) = row.truth(values)?;
    let is_violated = sign.truth(row.form.at_centre) != Fast::point(f64::from(holds));
    let side = if holds { -1.0 } else { 1.0 };
    (is_violated && matches!(sign, Sign::Negative | Sign::NonPositive)).then_some(side)
}
