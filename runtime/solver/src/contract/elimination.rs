//! Gauss-Jordan elimination on the midpoint of a Jacobian, which need not be square or regular.
//! It only guides interval methods, so its rounding errors cost precision and never soundness.

use super::jacobian::Row;

/// A row that shrinks to this share during elimination counts as dependent on the earlier rows.
const RANK_TOLERANCE: f64 = 1e-13;

#[derive(Default)]
pub(crate) struct Elimination {
    /// The Jacobian, with the identity to its right.
    matrix: Vec<f64>,
    columns: usize,
    /// For each row, the unknown that it was solved for.
    pub pivots: Vec<Option<usize>>,
}

impl Elimination {
    /// Solves each row for the unknown whose coefficient times its weight is greatest, and returns
    /// whether the matrix has at most `max_entries`. An unknown of weight zero is never chosen.
    pub fn run(&mut self, rows: &[&Row], weights: &[f64], max_entries: usize) -> bool {
        let (columns, stride) = (weights.len(), weights.len() + rows.len());
        if rows.len() * columns.max(rows.len()) > max_entries {
            return false;
        }
        self.columns = columns;
        self.pivots.clear();
        self.matrix.clear();
        self.matrix.resize(rows.len() * stride, 0.0);
        for (index, row) in rows.iter().enumerate() {
            for &(unknown, slope) in &row.form.gradient {
                self.matrix[index * stride + unknown] = slope.centre();
            }
            self.matrix[index * stride + columns + index] = 1.0;
        }
        for (index, row) in rows.iter().enumerate() {
            let (above, rest) = self.matrix.split_at_mut(index * stride);
            let (current, below) = rest.split_at_mut(stride);
            let eligible = row
                .form
                .gradient
                .iter()
                .filter(|(at, _)| weights[*at] > 0.0);
            let size = eligible.fold(0.0, |size, (_, slope)| slope.centre().abs().max(size));
            let pivot = best_column(&current[..columns], weights, RANK_TOLERANCE * size);
            self.pivots.push(pivot);
            let Some(pivot) = pivot else { continue };
            let inverse = 1.0 / current[pivot];
            let current = &mut current[..=columns + index];
            current.iter_mut().for_each(|entry| *entry *= inverse);
            let others = [above, below].map(|rows| rows.chunks_exact_mut(stride));
            for other in others.into_iter().flatten() {
                let factor = other[pivot];
                if factor != 0.0 {
                    add_multiple(other, -factor, current);
                    other[pivot] = 0.0;
                }
            }
        }
        true
    }

    /// The multiples of the original rows that add up to this row of the result.
    pub fn combination(&self, row: usize) -> &[f64] {
        let stride = self.columns + self.pivots.len();
        &self.matrix[row * stride + self.columns..(row + 1) * stride]
    }
}

/// Adds `factor` times `source` to the start of `target`.
#[inline]
pub(crate) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (sum, entry) in target.iter_mut().zip(source) {
        *sum += factor * entry;
    }
}

fn best_column(entries: &[f64], weights: &[f64], noise: f64) -> Option<usize> {
    let (mut best, mut most) = (None, 0.0);
    for (column, (entry, weight)) in entries.iter().zip(weights).enumerate() {
        if entry.abs() * weight > most && entry.abs() > noise {
            (best, most) = (Some(column), entry.abs() * weight);
        }
    }
    best
}
