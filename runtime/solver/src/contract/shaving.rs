//! Adaptive shaving of a box, after the ACID contractor of Neveu, Trombettoni and Araya.
//!
//! To shave an unknown is to refute slices at its two ends by HC4, and to keep the hull of what HC4
//! leaves of the other slices. Unknowns are shaved in turn until that stops gaining. Unlike ACID,
//! it learns nothing from one box for the next, so that every thread prunes a box in the same way.

use super::Fast;
use super::contraction::Contraction;
use super::graph::Graph;
use super::node::NodeId;

#[derive(Default)]
pub(crate) struct Shaving {
    trial: Vec<Fast>,
    hull: Vec<Fast>,
}

impl Shaving {
    /// Shaves the unknowns in `order`.
    pub fn contract(
        &mut self,
        graph: &Graph,
        contraction: &mut Contraction,
        values: &mut Vec<Fast>,
        order: &[usize],
    ) -> Option<()> {
        let (mut useless, parameters) = (0, contraction.parameters);
        for &unknown in (0..parameters.shaving_rounds).flat_map(|_| order) {
            let gain = self.shave(graph, contraction, values, unknown)?;
            let is_useful = gain > parameters.min_shaving_gain;
            useless = if is_useful { 0 } else { useless + 1 };
            if useless == parameters.max_useless_shavings.min(order.len()) {
                break;
            }
        }
        Some(())
    }

    /// Returns the mean share of their widths that the unknowns lost.
    fn shave(
        &mut self,
        graph: &Graph,
        contraction: &mut Contraction,
        values: &mut Vec<Fast>,
        unknown: usize,
    ) -> Option<f64> {
        let (whole, slices) = (values[unknown], contraction.parameters.shaving_slices);
        if whole.is_point() || !whole.width().is_finite() {
            return Some(0.0);
        }
        let cut = |at: usize| match at == slices {
            true => whole.hi,
            false => (whole.lo + whole.width() / slices as f64 * at as f64).min(whole.hi),
        };
        self.hull.clear();
        // Adds what HC4 leaves of some slices to the hull. Returns `from` unless HC4 refutes them.
        let mut try_slices = |from: usize, to: usize| {
            self.trial.clone_from(values);
            let slice = (NodeId(unknown as u32), Fast::of(cut(from), cut(to)));
            contraction.narrow(graph, &mut self.trial, [slice])?;
            if self.hull.is_empty() {
                std::mem::swap(&mut self.hull, &mut self.trial);
            } else {
                for (hull, &x) in self.hull.iter_mut().zip(&self.trial) {
                    *hull = hull.hull(x);
                }
            }
            Some(from)
        };
        let first = (0..slices).find_map(|slice| try_slices(slice, slice + 1))?;
        let last = (first + 1..slices).rfind(|&slice| try_slices(slice, slice + 1).is_some());
        if let Some(last) = last.filter(|&last| last > first + 1) {
            try_slices(first + 1, last);
        }
        std::mem::swap(values, &mut self.hull);
        let pairs = self.hull[..graph.unknowns].iter().zip(&*values);
        let gains = pairs.map(|(old, new)| 1.0 - new.width() / old.width());
        Some(gains.filter(|gain| !gain.is_nan()).sum::<f64>() / graph.unknowns as f64)
    }
}
