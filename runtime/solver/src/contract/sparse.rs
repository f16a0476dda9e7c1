//! Gaussian elimination in intervals on a sparse, square Jacobian.
//!
//! It needs no dense inverse, so a banded system takes linear time. Its result is tight for the
//! diagonally dominant matrices that differential equations give, and may be useless for others. If
//! no pivot contains zero, every matrix in the interval Jacobian is regular, as a proof requires.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Fast;
use super::jacobian::Row;
use crate::parameters::NewtonParameters;

/// One equation after elimination: `diagonal * x[pivot] + Σ others = right`.
struct Reduced {
    pivot: usize,
    diagonal: Fast,
    /// The positions of its other terms among those of all equations.
    others: Range<usize>,
    right: Fast,
}

#[derive(Default)]
pub(crate) struct SparseElimination {
    equations: Vec<Reduced>,
    others: Vec<(usize, Fast)>,
}

impl SparseElimination {
    /// Makes `gradient · x = -at_centre` triangular, unless a pivot may be zero or work runs out.
    pub fn reduce(&mut self, rows: &[&Row], parameters: &NewtonParameters) -> Option<()> {
        self.equations.clear();
        self.others.clear();
        let entries: usize = rows.iter().map(|row| row.form.gradient.len()).sum();
        let mut budget = parameters.sparse_work_per_entry * entries;
        // The equation that each unknown is the pivot of, and its entry in the present row.
        let mut equation_of: Vec<Option<usize>> = vec![None; rows.len()];
        let mut entries: Vec<Option<Fast>> = vec![None; rows.len()];
        let (mut open, mut solved) = (Vec::new(), BinaryHeap::new());
        for row in rows {
            let (mut terms, mut right) = (&row.form.gradient[..], -row.form.at_centre);
            let mut factor = None;
            loop {
                budget = budget.checked_sub(terms.len())?;
                for &(unknown, slope) in terms {
                    let term = factor.map_or(slope, |factor: Fast| factor * slope);
                    match (entries[unknown], equation_of[unknown]) {
                        (Some(_), _) => {}
                        (None, Some(equation)) => solved.push(Reverse(equation)),
                        (None, None) => open.push(unknown),
                    }
                    entries[unknown] = Some(entries[unknown].map_or(term, |entry| entry + term));
                }
                let Some(Reverse(index)) = solved.pop() else {
                    break;
                };
                let earlier = &self.equations[index];
                let multiple = -entries[earlier.pivot].take()?.divide(earlier.diagonal)?;
                (terms, factor) = (&self.others[earlier.others.clone()], Some(multiple));
                right += multiple * earlier.right;
            }
            // Keeping to the order of a band matters more in intervals than the size of the pivot.
            let size = |&unknown: &usize| entries[unknown].map_or(0.0, Fast::mignitude);
            let threshold = parameters.pivot_threshold * open.iter().map(size).fold(0.0, f64::max);
            let pivot = *open.iter().filter(|at| size(at) >= threshold).min()?;
            let diagonal = entries[pivot].take().filter(|entry| !entry.contains(0.0))?;
            let start = self.others.len();
            let term = |unknown: usize| Some((unknown, entries[unknown].take()?));
            self.others.extend(open.drain(..).filter_map(term));
            equation_of[pivot] = Some(self.equations.len());
            self.equations.push(Reduced {
                pivot,
                diagonal,
                others: start..self.others.len(),
                right,
            });
        }
        Some(())
    }

    /// The unknown that each row was solved for.
    pub fn pivots(&self) -> impl Iterator<Item = usize> {
        self.equations.iter().map(|equation| equation.pivot)
    }

    /// Back substitution. Each result is passed to `visit`, and then intersected with its entry of
    /// `offsets`. Returns `None` if an intersection is empty.
    pub fn solve(&self, offsets: &mut [Fast], mut visit: impl FnMut(usize, Fast)) -> Option<()> {
        for equation in self.equations.iter().rev() {
            let others = self.others[equation.others.clone()].iter();
            let rest = others.fold(equation.right, |rest, &(unknown, entry)| {
                rest - entry * offsets[unknown]
            });
            let offset = rest.divide(equation.diagonal)?;
            visit(equation.pivot, offset);
            offsets[equation.pivot] = offsets[equation.pivot].meet(offset)?;
        }
        Some(())
    }
}
