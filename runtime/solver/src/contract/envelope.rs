//! Linear envelopes: inequalities that a node and its operands satisfy throughout a box.

use super::Fast;
use super::curve::Curve;
use super::node::{Node, NodeId};

/// A sum of multiples of nodes lies within a range. A factor may be zero.
pub(crate) struct Facet {
    pub terms: [(NodeId, f64); 3],
    pub range: Fast,
}

pub(crate) fn add_facets(id: NodeId, node: &Node, values: &[Fast], facets: &mut Vec<Facet>) {
    let mut add = |terms: [(NodeId, f64); 3], range: Fast| {
        if terms.iter().all(|(_, factor)| factor.is_finite()) && range != Fast::ENTIRE {
            facets.push(Facet { terms, range });
        }
    };
    match *node {
        Node::Sum(..) => add([(id, 1.0), (id, 0.0), (id, 0.0)], values[id.index()]),
        Node::Product(a, b) => product(id, [a, b], values, add),
        Node::Quotient(a, b) => product(a, [id, b], values, add),
        Node::Min(a, b) | Node::Max(a, b) => {
            let is_max = matches!(node, Node::Max(..));
            let side = if is_max { 1.0 } else { -1.0 };
            for operand in [a, b] {
                let terms = [(id, side), (operand, -side), (id, 0.0)];
                add(terms, Fast::NON_NEGATIVE);
            }
        }
        _ => {
            if let Some((curve, a)) = Curve::of(node, values) {
                lines(curve, values[a.index()], |slope, range| {
                    add([(id, 1.0), (a, -slope), (a, 0.0)], range)
                });
            }
        }
    }
}

/// McCormick's facets: `(x - p) (y - q)` keeps its sign where `p` and `q` are bounds.
fn product(
    result: NodeId,
    [a, b]: [NodeId; 2],
    values: &[Fast],
    mut add: impl FnMut([(NodeId, f64); 3], Fast),
) {
    // Each finite bound, with the range of the operand minus that bound.
    let ends = |id: NodeId| {
        let Fast { lo, hi, .. } = values[id.index()];
        let both = [(lo, Fast::NON_NEGATIVE), (hi, -Fast::NON_NEGATIVE)];
        both.into_iter().filter(|(end, _)| end.is_finite())
    };
    for (p, p_side) in ends(a) {
        for (q, q_side) in ends(b) {
            let range = p_side * q_side - Fast::point(p) * Fast::point(q);
            add([(result, 1.0), (a, -q), (b, -p)], range);
        }
    }
}

/// Calls `add` with slopes `s`, each with the range of `curve(x) - s x`.
fn lines(curve: Curve, x: Fast, mut add: impl FnMut(f64, Fast)) {
    if !x.width().is_normal() {
        return;
    }
    let y = curve.value(x);
    let at = |x: f64| (Fast::point(x), curve.value(Fast::point(x)));
    let ends = [at(x.lo), at(x.hi)];
    let at_ends = |slope: f64| {
        let [first, last] = ends.map(|(end, value)| value - Fast::point(slope) * end);
        first.hull(last)
    };
    let chord = (ends[1].1.centre() - ends[0].1.centre()) / x.width();
    let curvature = curve.curvature(x, y);
    if !chord.is_finite() {
        return;
    }
    let inside = match curvature {
        _ if curvature.lo >= 0.0 => Fast::NON_NEGATIVE,
        _ if curvature.hi <= 0.0 => -Fast::NON_NEGATIVE,
        _ => {
            // Linear interpolation is off by at most the curvature times width² / 8.
            let error = curvature * Fast::of(0.0, 0.125) * (ends[1].0 - ends[0].0).natural_power(2);
            add(chord, at_ends(chord) - error);
            // Subtracting a line of its least or greatest slope makes a curve monotone.
            let Fast { lo, hi, .. } = curve.slope(x, y);
            for slope in [lo, hi].into_iter().filter(|slope| slope.is_finite()) {
                add(slope, at_ends(slope));
            }
            return;
        }
    };
    // A convex curve lies below its chord and above its tangents.
    add(chord, at_ends(chord) - inside);
    for (point, value) in [ends[0], at(x.centre()), ends[1]] {
        let exact = curve.slope(point, value);
        if exact.is_bounded() {
            let slope = Fast::point(exact.centre());
            let offset = value - slope * point + (exact - slope) * (x - point);
            add(slope.lo, offset + inside);
        }
    }
}
