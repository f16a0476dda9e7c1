//! Contractors for minimisation that use the gradient of the objective over the box.

use super::pruner::Pruner;
use crate::contract::Fast;
use crate::contract::jacobian::{Row, TaylorForm};
use crate::contract::node::NodeId;
use crate::linear::simplex::Simplex;

impl Pruner {
    /// The objective's row of the Jacobian, if the objective is smooth throughout the box.
    pub fn objective_row(&self) -> Option<&Row> {
        let last = self.jacobian.rows.last();
        last.filter(|row| row.test.is_none() && row.is_smooth)
    }

    fn undecided_rows(&self) -> impl Iterator<Item = &Row> {
        let rows = self.jacobian.rows.iter();
        rows.filter(|row| self.jacobian.is_undecided(row))
    }

    /// The monotonicity test. If the objective is monotone in a real unknown that no undecided
    /// constraint mentions, the box shrinks to the face on which the objective is lower.
    pub fn test_monotonicity(&mut self) -> Option<()> {
        let Some(objective) = self.objective_row().filter(|_| self.jacobian.is_defined) else {
            return Some(());
        };
        let mut is_constrained = self.system.graph.integral[..self.unknowns().len()].to_vec();
        for &(unknown, _) in self.undecided_rows().flat_map(|row| &row.form.gradient) {
            is_constrained[unknown] = true;
        }
        let face = |&(unknown, slope): &(usize, Fast)| {
            let x = self.values[unknown];
            let inner = x.meet(self.system.declared[unknown]?.cast())?;
            let face = match () {
                () if is_constrained[unknown] => None,
                () if slope.lo > 0.0 => Fast::new(x.lo, inner.lo),
                () if slope.hi < 0.0 => Fast::new(inner.hi, x.hi),
                () => None,
            };
            Some((NodeId(unknown as u32), face?))
        };
        let faces: Vec<_> = objective.form.gradient.iter().filter_map(face).collect();
        self.narrow(faces)
    }

    /// Bounds the objective `f` by the Taylor form of the Lagrangian `f - Σ λ g`, where `g` are the
    /// constrained expressions. That is sound for any multipliers `λ`. With those of the linearised
    /// problem, the error near a constrained minimum shrinks with the square of the box's width.
    pub fn bound_by_lagrangian(&mut self) -> Option<()> {
        let is_linearisable = |row: &&Row| {
            let is_bounded = |&(unknown, _): &(usize, Fast)| self.values[unknown].is_bounded();
            row.has_bounded_form() && row.form.gradient.iter().all(is_bounded)
        };
        let Some(objective) = self.objective_row().filter(is_linearisable) else {
            return Some(());
        };
        let rows: Vec<&Row> = self.undecided_rows().filter(is_linearisable).collect();
        let limit = self.system.parameters.optima.max_lagrangian_entries;
        if rows.is_empty() || rows.len() * self.unknowns().len() > limit {
            return Some(());
        }
        let mut lagrangian = TaylorForm::zero(0..self.unknowns().len());
        lagrangian.at_centre = objective.form.at_centre;
        for &(unknown, slope) in &objective.form.gradient {
            lagrangian.gradient[unknown].1 = slope;
        }
        let (values, mut subtracted) = (&self.values, Fast::ZERO);
        for (row, multiplier) in self.multipliers(rows, objective) {
            lagrangian.add(-Fast::point(multiplier), &row.form);
            subtracted += Fast::point(multiplier) * values[row.node.index()];
        }
        let (allowed, mut changes) = (values[objective.node.index()] - subtracted, Vec::new());
        let range = (self.jacobian).project(&lagrangian, allowed, values, &mut changes)?;
        changes.push((objective.node, range + subtracted));
        self.narrow(changes)
    }

    /// The dual solution of the problem that is linearised at the centre of the box. The bounds of
    /// each row are widened by its linearisation error.
    fn multipliers<'a>(&self, mut rows: Vec<&'a Row>, objective: &Row) -> Vec<(&'a Row, f64)> {
        let offsets = self.jacobian.offsets(self.unknowns());
        let coefficients = |row: &Row| {
            let mut dense = vec![0.0; offsets.len()];
            for &(unknown, slope) in &row.form.gradient {
                dense[unknown] = slope.centre() * offsets[unknown].magnitude();
            }
            dense
        };
        let mut simplex = Simplex::default();
        simplex.reset(offsets.len());
        rows.retain(|row| {
            let mut range = self.values[row.node.index()] - row.form.at_centre;
            for &(unknown, slope) in &row.form.gradient {
                range = range - (slope - Fast::point(slope.centre())) * offsets[unknown];
            }
            simplex.add_row(&coefficients(row), range.lo, range.hi)
        });
        if !simplex.start(&coefficients(objective)) {
            return Vec::new();
        }
        simplex.minimise(coefficients(objective).into_iter().enumerate());
        Vec::from_iter(simplex.multipliers().map(|(row, value)| (rows[row], value)))
    }
}
