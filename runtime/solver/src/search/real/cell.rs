//! Boxes, with an interval for each unknown. The type is named `Cell`, since Rust has a `Box`.

use crate::contract::Fast;
use crate::number::real::Interval;

pub(super) type Cell = Vec<Interval>;

pub(super) fn is_within(inner: &[Interval], outer: &[Interval]) -> bool {
    inner.iter().zip(outer).all(|(x, &y)| x.is_within(y))
}

pub(super) fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(x, &y)| x.meet(y).is_some())
}

/// Widens `hull` until it contains `cell`.
pub(super) fn enclose(hull: &mut [Interval], cell: &[Interval]) {
    for (bounds, &x) in hull.iter_mut().zip(cell) {
        *bounds = bounds.hull(x);
    }
}

pub(super) fn max_width(cell: &[Interval]) -> f64 {
    cell.iter().map(|x| x.width()).fold(0.0, f64::max)
}

/// The point of a box whose coordinates have the fewest binary digits.
pub(super) fn simplest_point(cell: &[Interval]) -> Cell {
    cell.iter().map(|x| Interval::point(x.simplest())).collect()
}

pub(super) fn fast(cell: &[Interval]) -> Vec<Fast> {
    cell.iter().map(|x| x.cast()).collect()
}
