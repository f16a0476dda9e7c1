//! Adaptive shaving of a box, after the ACID contractor of Neveu, Trombettoni and Araya.
//!
//! To shave an unknown is to refute slices at its two ends, and to keep the hull of what
//! contraction leaves of the rest. Now and then a few boxes are shaved at length, to learn how many
//! unknowns it takes before the gains stop; the following boxes shave just that many.

use super::contraction::{Contraction, Fast};
use super::graph::Graph;
use super::node::NodeId;

/// Of each cycle of boxes, the first few are for learning.
const CYCLE: usize = 1000;
const LEARNING: usize = 50;
const SLICES: usize = 5;
/// A shave counts as useful if the unknowns lose this share of their widths, on average.
const USEFUL_GAIN: f64 = 0.002;

pub(super) struct Shaving {
    boxes: usize,
    /// How many unknowns to shave in a box.
    quota: usize,
    /// The sum, over this cycle's learning boxes, of the last shave that gained.
    useful: usize,
    trial: Vec<Fast>,
    hull: Vec<Fast>,
}

impl Shaving {
    pub fn new(unknowns: usize) -> Shaving {
        Shaving {
            boxes: 0,
            quota: unknowns.min(100),
            useful: 0,
            trial: Vec::new(),
            hull: Vec::new(),
        }
    }

    /// Shaves the unknowns in `order`, going round as often as the quota allows.
    pub fn contract(
        &mut self,
        graph: &Graph,
        contraction: &mut Contraction,
        values: &mut Vec<Fast>,
        order: &[usize],
    ) -> Option<()> {
        let is_learning = self.boxes % CYCLE < LEARNING;
        let count = if is_learning { (2 * self.quota).max(2) } else { self.quota };
        let mut last_useful = 0;
        let outcome = order.iter().cycle().take(count).zip(1..).try_for_each(|(&unknown, turn)| {
            let gain = self.shave(graph, contraction, values, unknown);
            if gain.is_none_or(|gain| gain > USEFUL_GAIN) {
                last_useful = turn;
            }
            gain.map(drop)
        });
        self.boxes += 1;
        if is_learning {
            self.useful += last_useful;
            if self.boxes % CYCLE == LEARNING {
                self.quota = (std::mem::take(&mut self.useful) + LEARNING / 2) / LEARNING;
            }
        }
        outcome
    }

    /// Returns the mean share of their widths that the unknowns lost.
    fn shave(
        &mut self,
        graph: &Graph,
        contraction: &mut Contraction,
        values: &mut Vec<Fast>,
        unknown: usize,
    ) -> Option<f64> {
        let whole = values[unknown];
        if whole.is_point() || !whole.width().is_finite() {
            return Some(0.0);
        }
        let cut = |at: usize| match at {
            SLICES => whole.hi,
            _ => (whole.lo + whole.width() / SLICES as f64 * at as f64).min(whole.hi),
        };
        self.hull.clear();
        let mut survives = |from: usize, to: usize| {
            self.trial.clone_from(values);
            let slice = (NodeId(unknown as u32), Fast::of(cut(from), cut(to)));
            if contraction.narrow(graph, &mut self.trial, [slice]).is_none() {
                return false;
            }
            if self.hull.is_empty() {
                std::mem::swap(&mut self.hull, &mut self.trial);
            } else {
                self.hull.iter_mut().zip(&self.trial).for_each(|(hull, &x)| *hull = hull.hull(x));
            }
            true
        };
        let first = (0..SLICES).find(|&slice| survives(slice, slice + 1))?;
        let last = (first + 1..SLICES).rfind(|&slice| survives(slice, slice + 1));
        if let Some(last) = last.filter(|&last| last > first + 1) {
            survives(first + 1, last);
        }
        std::mem::swap(values, &mut self.hull);
        Some(mean_gain(&self.hull[..graph.unknowns], values))
    }
}

/// The mean share of their widths that the intervals of `old` lost.
fn mean_gain(old: &[Fast], new: &[Fast]) -> f64 {
    let gains = old.iter().zip(new).map(|(old, new)| 1.0 - new.width() / old.width());
    gains.filter(|gain| !gain.is_nan()).sum::<f64>() / old.len() as f64
}
