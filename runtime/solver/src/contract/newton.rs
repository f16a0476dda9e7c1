//! The preconditioned interval Newton step of Hansen and Sengupta.
//!
//! With `C` near the inverse of the Jacobian `J`, each zero `x` in the box satisfies
//! `C f(c) + C J (x - c) ∋ 0`. One Gauss-Seidel sweep solves each row of that for its pivot. If
//! every pivot lands strictly inside its old interval, then for each value of the other unknowns
//! the pivot rows have exactly one zero in the box.

use super::Fast;
use super::elimination::Elimination;
use super::jacobian::{Jacobian, Row};
use super::sparse::SparseElimination;
use crate::number::real::Interval;
use crate::parameters::NewtonParameters;

/// More than all the products of one matrix entry can lose to underflow.
const UNDERFLOW: f64 = 1e-250;

#[derive(Default)]
pub(crate) struct Newton {
    parameters: NewtonParameters,
    elimination: Elimination,
    sparse: SparseElimination,
    /// `C J`, row by row, and `C f(c)`.
    matrix: Vec<Fast>,
    residuals: Vec<Fast>,
    /// `x - c`.
    offsets: Vec<Fast>,
    /// The equations that the last step solved, as rows of the jacobian, each with its unknown.
    pub solved: Vec<(usize, usize)>,
    /// The image of each unknown under the last step, before it is intersected with the box.
    pub images: Vec<Interval>,
}

impl Newton {
    pub fn new(parameters: NewtonParameters) -> Newton {
        Newton {
            parameters,
            ..Newton::default()
        }
    }

    /// Takes a step over the box that `jacobian` was evaluated on, with pivots chosen by their
    /// `weights`. Returns `None` if the box holds no zero of the `equations`, and otherwise whether
    /// the images of all pivots are in the interior of the box.
    pub fn step(
        &mut self,
        jacobian: &Jacobian,
        equations: &[usize],
        weights: &[f64],
    ) -> Option<bool> {
        let unknowns = &jacobian.images()[..weights.len()];
        self.images.clear();
        self.images.extend(unknowns.iter().map(|x| x.cast()));
        self.solved.clear();
        let (numbers, rows): (Vec<usize>, Vec<&Row>) = (equations.iter())
            .map(|&number| (number, &jacobian.rows[number]))
            .filter(|(_, row)| row.has_bounded_gradient())
            .unzip();
        if self.is_sparse(&rows, weights) {
            let (is_inside, is_narrower) = self.sparse_step(jacobian, &numbers, &rows)?;
            // The dense step is worth its cost on a sparse system only if that is nearly linear.
            if is_inside || is_narrower || !rows.iter().all(|row| self.is_nearly_linear(row)) {
                return Some(is_inside);
            }
            self.solved.clear();
        }
        if !(self.elimination).run(&rows, weights, self.parameters.max_dense_entries)
            || self.precondition(&rows, weights.len()).is_none()
        {
            return Some(false);
        }
        let pivots = numbers.iter().zip(&self.elimination.pivots);
        self.solved
            .extend(pivots.filter_map(|(&number, &pivot)| Some((number, pivot?))));
        self.offsets = jacobian.offsets(unknowns);
        let is_wide = |x: &Fast| x.width() > self.parameters.dominance_width;
        if self.solved.len() == unknowns.len() && unknowns.iter().any(is_wide) {
            self.bound_by_dominance()?;
        }
        self.gauss_seidel(unknowns, &jacobian.centre)
    }

    fn is_sparse(&self, rows: &[&Row], weights: &[f64]) -> bool {
        let (size, limits) = (rows.len(), &self.parameters);
        let entries: usize = rows.iter().map(|row| row.form.gradient.len()).sum();
        size >= limits.min_sparse_rows
            && size == weights.len()
            && weights.iter().all(|&weight| weight > 0.0)
            && (entries <= limits.sparse_row_entries * size
                || entries as f64 <= limits.sparse_density * (size * size) as f64)
    }

    fn is_nearly_linear(&self, row: &Row) -> bool {
        let slopes = row.form.gradient.iter().map(|&(_, slope)| slope);
        let width: f64 = slopes.clone().map(Fast::width).sum();
        width <= self.parameters.max_nonlinearity * slopes.map(Fast::magnitude).sum::<f64>()
    }

    /// Returns whether all images are in the interior of the box, and whether none is wider than
    /// it.
    fn sparse_step(
        &mut self,
        jacobian: &Jacobian,
        numbers: &[usize],
        rows: &[&Row],
    ) -> Option<(bool, bool)> {
        if self.sparse.reduce(rows, &self.parameters).is_none() {
            return Some((false, false));
        }
        self.solved
            .extend(numbers.iter().copied().zip(self.sparse.pivots()));
        let (unknowns, centre) = (&jacobian.images()[..rows.len()], &jacobian.centre);
        let mut offsets = jacobian.offsets(unknowns);
        let (mut is_inside, mut is_narrower) = (true, true);

        self.sparse.solve(&mut offsets, |unknown, offset| {
            let (x, image) = (unknowns[unknown], centre[unknown] + offset.cast());
            is_inside &= x.lo < image.lo && image.hi < x.hi;
            is_narrower &= image.width() <= x.width().max(1e-11 * x.magnitude().max(1.0));
            self.images[unknown] = image;
        })?;
        Some((is_inside, is_narrower))
    }

    /// Computes `C J` in midpoint-radius form, and `C f(c)`. The error of a dot product of `m`
    /// floats is at most `m` roundings of the sum of its terms' magnitudes, and is added to the
    /// radius.
    fn precondition(&mut self, rows: &[&Row], columns: usize) -> Option<()> {
        let error = (rows.len() + 4) as f64 * f64::EPSILON;
        let mut entries = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            for &(column, slope) in &row.form.gradient {
                let middle = slope.centre();
                let radius = (slope - Fast::point(middle)).magnitude() + error * middle.abs();
                entries.push((index, column, middle, radius + UNDERFLOW));
            }
        }
        self.matrix.clear();
        self.residuals.clear();
        let mut sums = vec![(0.0, 0.0); columns];
        for index in 0..rows.len() {
            let factors = self.elimination.combination(index);
            sums.fill((0.0, UNDERFLOW));
            for &(row, column, middle, radius) in &entries {
                sums[column].0 += factors[row] * middle;
                sums[column].1 += factors[row].abs() * radius;
            }
            for &(middle, radius) in &sums {
                let radius = radius * (1.0 + error);
                self.matrix
                    .push(Fast::new(middle, middle)? + Fast::new(-radius, radius)?);
            }
            let mut residual = Fast::ZERO;
            for (&factor, row) in factors.iter().zip(rows) {
                if factor != 0.0 {
                    residual += Fast::new(factor, factor)? * row.form.at_centre;
                }
            }
            self.residuals.push(residual);
        }
        Some(())
    }

    /// If `C J` is diagonally dominant, no offset exceeds the largest residual divided by its row's
    /// diagonal excess. That bounds a box which is too wide for Gauss-Seidel, even an infinite one.
    fn bound_by_dominance(&mut self) -> Option<()> {
        let (rows, mut radius) = (self.matrix.chunks_exact(self.offsets.len()), Fast::ZERO);
        for ((row, residual), pivot) in rows.zip(&self.residuals).zip(&self.elimination.pivots) {
            let Some(pivot) = *pivot else { continue };
            let excess = diagonal_excess(row[pivot].abs(), row, pivot);
            if excess.lo <= 0.0 {
                return Some(());
            }
            radius = radius.hull(residual.abs().over_positive(excess));
        }
        for offset in &mut self.offsets {
            *offset = offset.meet(radius.hull(-radius))?;
        }
        Some(())
    }

    fn gauss_seidel(&mut self, unknowns: &[Fast], centre: &[Interval]) -> Option<bool> {
        let mut is_inside = true;
        for (index, &pivot) in self.elimination.pivots.iter().enumerate() {
            let row = &self.matrix[index * unknowns.len()..][..unknowns.len()];
            let terms = row.iter().zip(&self.offsets).enumerate();
            let rest = terms
                .filter(|&(column, _)| Some(column) != pivot)
                .fold(self.residuals[index], |sum, (_, (&entry, &offset))| {
                    sum + entry * offset
                });
            let Some(pivot) = pivot else {
                rest.meet(Fast::ZERO)?;
                continue;
            };
            let is_regular = !row[pivot].contains(0.0);
            let offset = match is_regular {
                true => (-rest).divide(row[pivot])?,
                false => self.offsets[pivot].where_product(row[pivot], -rest)?,
            };
            let image = centre[pivot] + offset.cast();
            is_inside &=
                is_regular && unknowns[pivot].lo < image.lo && image.hi < unknowns[pivot].hi;
            image.meet(unknowns[pivot].cast())?;
            self.images[pivot] = image;
            self.offsets[pivot] = self.offsets[pivot].meet(offset)?;
        }
        Some(is_inside)
    }
}

/// `diagonal` minus the magnitudes of the entries of `row`, other than the one in `column`.
pub(crate) fn diagonal_excess(diagonal: Fast, row: &[Fast], column: usize) -> Fast {
    let others = row[..column].iter().chain(&row[column + 1..]);
    others.fold(diagonal, |excess, entry| excess - entry.abs())
}
