//! Gathers the powers of one operand in a sum into one node, whose range is then exact.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Builder, Linear};
use crate::contract::node::{Coefficient, Node, NodeId, Term};
use crate::contract::univariate::Univariate;
use crate::number::real::Interval;

/// Squares stay as they are, since other sums often share them.
const MIN_DEGREE: usize = 3;

impl Builder {
    /// The sum must be collected.
    pub(super) fn with_polynomials(&mut self, mut sum: Linear) -> Linear {
        if self.max_polynomial_degree < MIN_DEGREE {
            return sum;
        }
        let mut by_base: BTreeMap<NodeId, BTreeMap<usize, usize>> = BTreeMap::new();
        let terms = sum.terms.iter().enumerate();
        for (at, term) in terms.filter(|(_, term)| term.coefficient.0.is_bounded()) {
            let (base, power) = match self.graph.nodes[term.node.index()] {
                Node::Power(base, power @ 2..) => (base, power as usize),
                _ => (term.node, 1),
            };
            by_base.entry(base).or_default().insert(power, at);
        }
        for (base, powers) in by_base.into_iter().filter(|(_, powers)| powers.len() > 1) {
            let Some((&degree, &leading)) = powers.last_key_value() else {
                continue;
            };
            if !(MIN_DEGREE..=self.max_polynomial_degree).contains(&degree)
                || sum.terms[leading].coefficient.0.contains(0.0)
            {
                continue;
            }
            let mut coefficients = vec![Interval::ZERO; degree + 1];
            for (power, at) in powers {
                coefficients[power] =
                    std::mem::replace(&mut sum.terms[at].coefficient.0, Interval::ZERO);
            }
            let polynomial = Arc::new(Univariate::new(coefficients));
            let node = self.intern(Node::Polynomial(base, polynomial));
            sum.terms.push(Term::new(Interval::ONE, node));
        }
        sum.collected()
    }

    /// Replaces the powers that polynomial nodes have left unused by the constant zero.
    pub(super) fn drop_unused_powers(&mut self) {
        let mut is_used = vec![false; self.graph.nodes.len()];
        let operands = self.graph.nodes.iter().flat_map(Node::operands);
        let roots = self
            .graph
            .requirements
            .iter()
            .copied()
            .chain(self.objective);
        for id in operands.chain(roots) {
            is_used[id.index()] = true;
        }
        for (node, is_used) in self.graph.nodes.iter_mut().zip(is_used) {
            if !is_used && matches!(node, Node::Power(_, 2..)) {
                *node = Node::Sum(Coefficient(Interval::ZERO), Box::default());
            }
        }
    }
}
