//! A set of adjacent undecided boxes, which become one answer.
//!
//! Around a singular root a cluster stays small. Along a curve or across a region it keeps growing.
//! A larger cluster accepts wider boxes, so that a bounded number of boxes covers any solution set.

use super::cell::{Cell, enclose, max_width, overlap};
use crate::number::real::Interval;
use crate::parameters::RootParameters;

#[derive(Default)]
pub(super) struct Cluster {
    pub members: Vec<Cell>,
    pub hull: Cell,
    /// The greatest width of the hull in a listed unknown.
    width: f64,
    /// The width when it last doubled, and the number of members at that time.
    last_doubling: (f64, usize),
}

impl Cluster {
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// Adds a box, whose first `listed` unknowns count towards the width.
    pub fn add(&mut self, cell: Cell, listed: usize) {
        if self.is_empty() {
            self.hull.clone_from(&cell);
        }
        enclose(&mut self.hull, &cell);
        self.members.push(cell);
        self.width = max_width(&self.hull[..listed]);
        if self.width > 2.0 * self.last_doubling.0 {
            self.last_doubling = (self.width, self.members.len());
        }
    }

    /// How many times the requested width any adjacent box may have, and join without being split.
    pub fn tolerance_factor(&self, parameters: &RootParameters) -> f64 {
        if self.members.len() >= parameters.max_cluster_boxes {
            return f64::INFINITY;
        }
        2f64.powi((self.members.len() / parameters.boxes_per_tolerance_doubling) as i32)
    }

    /// The width up to which an adjacent box that seems to hold solutions joins. A cluster that may
    /// still surround an isolated root has no such width.
    pub fn coarse_width(&self, parameters: &RootParameters) -> Option<f64> {
        let count = self.members.len();
        let share = (count - self.last_doubling.1) as f64 / parameters.boxes_per_width_doubling;
        let width = self.width * share.max(parameters.coarse_box_share);
        (count > parameters.max_isolated_boxes).then_some(width)
    }

    /// Whether some member overlaps `cell`.
    pub fn overlaps(&self, cell: &[Interval]) -> bool {
        overlap(&self.hull, cell) && self.members.iter().rev().any(|other| overlap(other, cell))
    }
}
