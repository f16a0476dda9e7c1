//! Reduces a formula to clauses, disjunctions, parities and reified comparisons, from the root down.

use super::arithmetic::{reify_comparison, require_comparison};
use crate::constraints::member::reify_member;
use crate::constraints::{Clause, Disjunction, Kind, Parity, Posting};
use crate::model::formula::Node;
use crate::model::{Formula, Literal, NodeId, Outcome};
use crate::number::Domain;

pub(crate) fn require_formula(
    store: &mut impl Posting,
    formula: &Formula,
    root: NodeId,
) -> Outcome {
    for node in &formula.nodes {
        if let Node::Boolean(var) = node {
            store.intersect(*var, &Domain::boolean())?;
        }
    }
    let mut tasks = Tasks {
        store,
        formula,
        pending: vec![(root, None)],
    };
    while let Some((node, truth)) = tasks.pending.pop() {
        match truth.map(|truth| (truth, tasks.store.truth(truth))) {
            None => tasks.require(node)?,
            Some((_, Some(known))) => tasks.require(if known { node } else { !node })?,
            Some((truth, None)) => tasks.reify(node.index, truth.signed(node.positive))?,
        }
    }
    Ok(())
}

struct Tasks<'a, T> {
    store: &'a mut T,
    formula: &'a Formula,
    /// Nodes to post, each with the literal that it equals, or none where it must be true.
    pending: Vec<(NodeId, Option<Literal>)>,
}

impl<T: Posting> Tasks<'_, T> {
    fn require(&mut self, node: NodeId) -> Outcome {
        match (&self.formula.nodes[node.index], node.positive) {
            (Node::Compare(sides), true) => {
                return require_comparison(self.store, &sides.0, sides.1, &sides.2);
            }
            (Node::Or(..), true) => {
                return Clause {
                    literals: self.disjuncts(node.index),
                }
                .post(self.store);
            }
            (&Node::Or(left, right), false) => self.pending.extend([(!right, None), (!left, None)]),
            (&Node::Xor(left, right), differ) => {
                // Prefer a literal that exists to a new one.
                let (named, other) = if self.is_literal(right) {
                    (right, left)
                } else {
                    (left, right)
                };
                let truth = self.literal(named).signed(!differ);
                self.pending.push((other, Some(truth)));
            }
            (_, truth) => {
                let truth = self.constant(truth);
                return self.reify(node.index, truth);
            }
        }
        Ok(())
    }

    fn reify(&mut self, index: usize, truth: Literal) -> Outcome {
        match &self.formula.nodes[index] {
            Node::True => self.store.set_truth(truth, true),
            &Node::Boolean(var) => self.parity([Literal::of(var), truth]),
            Node::Member(var, set) => reify_member(self.store, *var, Some(set.clone()), truth),
            Node::Compare(sides) => {
                reify_comparison(self.store, &sides.0, sides.1, &sides.2, truth)
            }
            Node::Or(..) => Disjunction {
                literals: self.disjuncts(index),
                result: truth,
            }
            .post(self.store),
            &Node::Xor(left, right) => {
                let literals = [self.literal(left), self.literal(right), truth];
                self.parity(literals)
            }
        }
    }

    /// Requires an even number of the literals to be true.
    fn parity<const N: usize>(&mut self, literals: [Literal; N]) -> Outcome {
        let odd = literals.iter().filter(|literal| !literal.positive).count() % 2 == 1;
        Parity {
            vars: literals.map(|literal| literal.var).into(),
            odd,
        }
        .post(self.store)
    }

    /// The literals of a disjunction and of the disjunctions directly inside it.
    fn disjuncts(&mut self, index: usize) -> Box<[Literal]> {
        let mut open = vec![NodeId {
            index,
            positive: true,
        }];
        let mut literals = Vec::new();
        while let Some(node) = open.pop() {
            match self.formula.nodes[node.index] {
                Node::Or(left, right) if node.positive => open.extend([right, left]),
                _ => literals.push(self.literal(node)),
            }
        }
        literals.into()
    }

    fn is_literal(&self, node: NodeId) -> bool {
        matches!(
            self.formula.nodes[node.index],
            Node::True | Node::Boolean(_)
        )
    }

    /// A literal that equals `node`.
    fn literal(&mut self, node: NodeId) -> Literal {
        match self.formula.nodes[node.index] {
            Node::True => self.constant(node.positive),
            Node::Boolean(var) => Literal::of(var).signed(node.positive),
            _ => {
                let truth = Literal::of(self.store.auxiliary(Domain::boolean()));
                self.pending.push((node, Some(truth)));
                truth
            }
        }
    }

    fn constant(&mut self, truth: bool) -> Literal {
        Literal::of(self.store.constant(1.into())).signed(truth)
    }
}
