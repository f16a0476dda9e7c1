//! Short equations that follow from long ones, by Gauss-Jordan elimination on their terms.
//!
//! Contraction sees one equation at a time, so it misses what cancels between them. Elimination
//! treats each nonlinear term as a variable of its own, and is done in intervals, so it is sound.

use super::graph::Graph;
use super::node::{Coefficient, Node, Sign, Term};
use crate::number::real::Interval;

/// Sums that are zero in every solution, and have fewer terms than the equations they came from.
/// Elimination takes cubic time, so there are none if the matrix has more than `max_entries`.
pub(crate) fn implied_sums(graph: &Graph, max_entries: usize) -> Vec<Node> {
    let (mut equations, mut columns) = (Vec::new(), Vec::new());
    for requirement in &graph.requirements {
        if let Node::Test(Sign::Zero, operand) = graph.nodes[requirement.index()]
            && let Node::Sum(constant, terms) = &graph.nodes[operand.index()]
        {
            equations.push((constant.0, &terms[..]));
            columns.extend(terms.iter().map(|term| term.node));
        }
    }
    columns.sort_unstable();
    columns.dedup();
    if equations.len() * columns.len() > max_entries {
        return Vec::new();
    }
    let dense = |&(constant, terms): &(Interval, &[Term])| {
        let mut row = vec![Interval::ZERO; columns.len()];
        for term in terms {
            row[columns.partition_point(|&node| node < term.node)] = term.coefficient.0;
        }
        row.push(constant);
        row
    };
    let mut rows: Vec<Vec<Interval>> = equations.iter().map(dense).collect();
    let mut shortest = Vec::from_iter(equations.iter().map(|(_, terms)| (terms.len(), None)));
    for index in 0..rows.len() {
        eliminate(&mut rows, index);
        for (row, (length, sum)) in rows.iter().zip(&mut shortest) {
            let terms = columns.iter().zip(row).map(|(&id, &x)| Term::new(x, id));
            let terms = terms.filter(|term| term.coefficient.0 != Interval::ZERO);
            if terms.clone().count() < *length {
                *length = terms.clone().count();
                *sum = Some(Node::Sum(Coefficient(row[columns.len()]), terms.collect()));
            }
        }
    }
    shortest.into_iter().filter_map(|(_, sum)| sum).collect()
}

/// Clears from the other rows the column of this row that most of them use. Cross-multiplying
/// keeps small integers exact, where dividing would not.
fn eliminate(rows: &mut [Vec<Interval>], index: usize) {
    let source = rows[index].clone();
    let uses = |&at: &usize| rows.iter().filter(|row| row[at] != Interval::ZERO).count();
    let columns = (0..source.len() - 1).filter(|&at| !source[at].contains(0.0));
    let Some(pivot) = columns.rev().max_by_key(uses) else {
        return;
    };
    // Dividing by a power of two is exact, and keeps the entries from overflowing.
    let exponent = libm::ilogb(source[pivot].mignitude()).clamp(-900, 900);
    let scale = Interval::point(libm::scalbn(1.0, -exponent));
    for (other, row) in rows.iter_mut().enumerate() {
        let factor = row[pivot];
        if other != index && factor != Interval::ZERO {
            for (entry, &by) in row.iter_mut().zip(&source) {
                *entry = (*entry * source[pivot] - by * factor) * scale;
            }
            row[pivot] = Interval::ZERO;
        }
    }
}
