//! Constraints as one acyclic graph of shared subterms, and a single sweep over it.

use super::node::{Node, NodeId, Sign, Values};
use crate::number::real::Interval;
use crate::number::real::rounding::Rounding;

/// The first nodes are the unknowns. Every node must have a value in a solution, whether or not a
/// requirement uses it.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    /// Which nodes take only integer values.
    pub(crate) integral: Vec<bool>,
    pub(crate) unknowns: usize,
    /// The nodes that must equal 1.
    pub(crate) requirements: Vec<NodeId>,
    /// Sums that the requirements imply to be zero. They help contraction, and prove nothing.
    pub(crate) implied: Vec<NodeId>,
}

/// What is known of the constraints throughout a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Violated,
    Undecided,
    Satisfied,
}

/// The values of all nodes, narrowed with no record of what changed.
struct Plain<'a, R> {
    values: &'a mut [Interval<R>],
    integral: &'a [bool],
}

impl<R: Rounding> Values<R> for Plain<'_, R> {
    fn get(&self, node: NodeId) -> Interval<R> {
        self.values[node.index()]
    }

    fn is_integral(&self, node: NodeId) -> bool {
        self.integral[node.index()]
    }

    fn narrow(&mut self, node: NodeId, allowed: Interval<R>) -> Option<()> {
        let common = self.get(node).meet(allowed)?;
        self.values[node.index()] = if self.is_integral(node) {
            common.integers()?
        } else {
            common
        };
        Some(())
    }
}

impl Graph {
    /// Whether the graph requires one linear expression to be zero, and nothing else.
    pub(crate) fn is_linear_equation(&self) -> bool {
        let is_constant =
            |id: NodeId| matches!(&self.nodes[id.index()], Node::Sum(_, terms) if terms.is_empty());
        let is_linear = |node: &Node| match *node {
            Node::Unknown | Node::Sum(..) => true,
            Node::Quotient(_, divisor) => is_constant(divisor),
            _ => false,
        };
        matches!(&self.nodes[..], [others @ .., Node::Test(Sign::Zero, _)] if others.iter().all(is_linear))
            && self.requirements == [NodeId(self.nodes.len() as u32 - 1)]
    }

    /// Appends the image of every other node to the intervals of the unknowns, and stops at a node
    /// that has no value. The tests in `assumed`, in ascending order, get their stated truth.
    pub(crate) fn evaluate<R: Rounding>(
        &self,
        values: &mut Vec<Interval<R>>,
        assumed: &[(NodeId, bool)],
    ) -> Verdict {
        values.truncate(self.unknowns);
        values.reserve(self.nodes.len() - self.unknowns);
        let mut is_certain = true;
        for node in &self.nodes[self.unknowns..] {
            let Some(image) = node.image(values) else {
                return Verdict::Violated;
            };
            is_certain &= node.is_defined(values);
            let assumption = assumed.binary_search_by_key(&values.len(), |(test, _)| test.index());
            values.push(assumption.map_or(image, |at| Interval::point(f64::from(assumed[at].1))));
        }
        for requirement in &self.requirements {
            if !values[requirement.index()].contains(1.0) {
                return Verdict::Violated;
            }
            is_certain &= values[requirement.index()].is_point();
        }
        if is_certain {
            Verdict::Satisfied
        } else {
            Verdict::Undecided
        }
    }

    /// HC4-Revise: one forward and one backward sweep, which narrow the unknowns at the start of
    /// `values`. The verdict is on the box before that narrowing.
    pub(crate) fn revise<R: Rounding>(&self, values: &mut Vec<Interval<R>>) -> Verdict {
        match self.evaluate(values, &[]) {
            Verdict::Undecided if self.project(values).is_none() => Verdict::Violated,
            verdict => verdict,
        }
    }

    fn project<R: Rounding>(&self, values: &mut [Interval<R>]) -> Option<()> {
        let mut plain = Plain {
            values,
            integral: &self.integral,
        };
        for &requirement in &self.requirements {
            plain.narrow(requirement, Interval::ONE)?;
        }
        let mut partial_sums = Vec::new();
        for (index, node) in self.nodes.iter().enumerate().skip(self.unknowns).rev() {
            node.project(plain.values[index], &mut plain, &mut partial_sums)?;
        }
        Some(())
    }
}
