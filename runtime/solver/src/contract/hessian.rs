//! Second derivatives of a row over the box that the Jacobian was evaluated on.
//!
//! They are taken after a linear change of variables. A good choice makes the Hessian close to the
//! identity, so that it loses little to rounding, however badly the unknowns are scaled.

use super::Fast;
use super::curve::Curve;
use super::graph::Graph;
use super::jacobian::{Jacobian, Row};
use super::node::{Node, NodeId};

/// A square matrix, row by row.
pub(crate) type Matrix<T> = Vec<Vec<T>>;

impl Jacobian {
    /// The first and second derivatives of a smooth row by `z`, where each of `unknowns` is its
    /// row of `directions` times `z`, and the others stay as they are. Returns `None` for a node
    /// without a second derivative.
    pub fn derivatives(
        &self,
        graph: &Graph,
        row: &Row,
        unknowns: &[usize],
        directions: &Matrix<f64>,
    ) -> Option<(Vec<Fast>, Matrix<Fast>)> {
        let size = unknowns.len();
        let mut slopes = vec![Fast::ZERO; graph.nodes.len() * size];
        for (&unknown, direction) in unknowns.iter().zip(directions) {
            for (slope, &entry) in slopes[unknown * size..].iter_mut().zip(direction) {
                *slope = Fast::new(entry, entry)?;
            }
        }
        for &id in row.operations.iter().rev() {
            let (earlier, own) = slopes.split_at_mut(id.index() * size);
            self.for_each_partial(graph, id, |operand, partial| {
                let inner = &earlier[operand.index() * size..][..size];
                for (sum, &slope) in own.iter_mut().zip(inner) {
                    if slope != Fast::ZERO {
                        *sum += partial * slope;
                    }
                }
            });
        }
        let along = |id: NodeId| &slopes[id.index() * size..][..size];
        let mut hessian = vec![vec![Fast::ZERO; size]; size];
        let mut adjoints = vec![Fast::ZERO; graph.nodes.len()];
        adjoints[row.node.index()] = Fast::ONE;
        for &id in &row.operations {
            let adjoint = adjoints[id.index()];
            self.for_each_partial(graph, id, |operand, partial| {
                adjoints[operand.index()] += adjoint * partial;
            });
            for (a, b, curvature) in self.second_partials(&graph.nodes[id.index()], id)? {
                let other = (a != b).then(|| along(b));
                add_outer_product(&mut hessian, adjoint * curvature, along(a), other);
            }
        }
        let mirrored = |i: usize| (0..size).map(|j| hessian[i.max(j)][i.min(j)]).collect();
        Some((along(row.node).to_vec(), (0..size).map(mirrored).collect()))
    }

    fn for_each_partial(&self, graph: &Graph, id: NodeId, mut visit: impl FnMut(NodeId, Fast)) {
        match &graph.nodes[id.index()] {
            Node::Sum(_, terms) => terms
                .iter()
                .for_each(|term| visit(term.node, term.coefficient.0.cast())),
            node => {
                let operands = node.operands().into_iter().zip(self.partials[id.index()]);
                operands.for_each(|(operand, partial)| visit(operand, partial));
            }
        }
    }

    /// The second derivatives of a node by its operands, with each pair once.
    fn second_partials(&self, node: &Node, id: NodeId) -> Option<Vec<(NodeId, NodeId, Fast)>> {
        let of = |id: NodeId| self.images()[id.index()];
        Some(match *node {
            Node::Sum(..) | Node::Test(..) | Node::Power(_, 0) => Vec::new(),
            Node::Product(a, b) if a != b => vec![(a, b, Fast::ONE)],
            Node::Quotient(a, b) if a != b => {
                let inverse_square = of(b).power(-2)?;
                let by_divisor = (of(id) + of(id)) * inverse_square;
                vec![(a, b, -inverse_square), (b, b, by_divisor)]
            }
            Node::Exponential(a, b) if a != b && of(a).lo > 0.0 => {
                let (log, slope) = (of(a).log()?, of(id).over_positive(of(a)));
                let by_base = of(b) * (of(b) - Fast::ONE) * slope.over_positive(of(a));
                let mixed = slope * (Fast::ONE + of(b) * log);
                let by_exponent = of(id) * log.natural_power(2);
                vec![(a, a, by_base), (a, b, mixed), (b, b, by_exponent)]
            }
            _ => {
                let (curve, a) = Curve::of(node, self.images())?;
                vec![(a, a, curve.curvature(of(a), of(id)))]
            }
        })
    }
}

/// Adds `factor (u vᵀ + v uᵀ)` to a lower triangle, or without `v`, `factor u uᵀ`.
fn add_outer_product(triangle: &mut Matrix<Fast>, factor: Fast, u: &[Fast], v: Option<&[Fast]>) {
    for (i, row) in triangle.iter_mut().enumerate() {
        if u[i] == Fast::ZERO && v.is_none_or(|v| v[i] == Fast::ZERO) {
            continue;
        }
        for (j, entry) in row[..=i].iter_mut().enumerate() {
            let product = match v {
                Some(v) => u[i] * v[j] + v[i] * u[j],
                None if i == j => u[i].natural_power(2),
                None => u[i] * u[j],
            };
            *entry += factor * product;
        }
    }
}
