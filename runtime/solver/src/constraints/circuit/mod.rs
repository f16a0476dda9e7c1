//! Each variable gives the successor of a node, from 1, and together they form one cycle: the graph
//! of all successors that are left must be strongly connected.
//!
//! The edge that would close a chain early is pruned only where that cannot change the order of
//! answers. clpfd leaves it, and `ff` would otherwise find another tour first.

mod explained;

use std::iter::successors;
use std::sync::Arc;

use super::all_different::{AllDifferent, Matching, simplify_permutation};
use super::prelude::*;
use super::{has_too_many_values, item_at};
use crate::number::domain::members;
use explained::{Connected, Graph, NoSubtour};

#[derive(Clone, Serialize, Deserialize)]
pub struct Circuit {
    pub successors: Box<[Var]>,
}

/// Whether all nodes can be reached from the first, and it from all, where bit `j` of `rows[i]`
/// is an edge.
fn is_strongly_connected(rows: &[u64]) -> bool {
    let (mut reached, mut reaching) = (1_u64, 1_u64);
    loop {
        let before = (reached, reaching);
        for (node, &row) in rows.iter().enumerate() {
            // Branches here are unpredictable, so the two tests are made arithmetic.
            reached |= row * (reached >> node & 1);
            reaching |= u64::from(row & reaching != 0) << node;
        }
        if (reached, reaching) == before {
            return (reached & reaching).count_ones() as usize == rows.len();
        }
    }
}

/// The same for any number of nodes.
fn are_all_linked(count: usize, edges: &[[usize; 2]]) -> bool {
    [[0, 1], [1, 0]].into_iter().all(|[from, to]| {
        // Each node's edges form a linked list.
        let (mut first, mut next) = (vec![None; count], Vec::with_capacity(edges.len()));
        next.extend(
            edges
                .iter()
                .enumerate()
                .map(|(at, edge)| first[edge[from]].replace(at)),
        );
        let (mut is_reached, mut pending) = (vec![false; count], vec![0]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                pending.extend(successors(first[node], |&at| next[at]).map(|at| edges[at][to]));
            }
        }
        !is_reached.contains(&false)
    })
}

impl Circuit {
    fn keep_chains_open<S: Space>(&self, space: &mut S) -> Outcome {
        let (vars, count) = (&self.successors, self.successors.len());
        let next: Vec<_> = vars
            .iter()
            .map(|&var| space.value(var).map(|node| node.to_index() - 1))
            .collect();
        let mut is_entered = vec![false; count];
        next.iter()
            .flatten()
            .for_each(|&node| is_entered[node] = true);
        for first in (0..count).filter(|&node| !is_entered[node]) {
            let chain = successors(Some(first), |&node| next[node]).take(count);
            if let Some((_, last)) = chain
                .enumerate()
                .last()
                .filter(|&(steps, _)| steps + 1 < count)
            {
                space.remove(vars[last], (first as i64 + 1).into())?;
            }
        }
        Ok(())
    }
}

/// The length of the cycle through the node at position `first`, if it lies on one.
pub(super) fn cycle_length<N: Number>(
    successors: &[Var],
    first: usize,
    values: &[N],
) -> Option<usize> {
    let next = |node: &N| item_at(successors, node).map(|&var| values[var].clone());
    let first = N::from(first as i64);
    let mut walk = std::iter::successors(next(&first), next).take(successors.len());
    walk.position(|node| node == first).map(|steps| steps + 1)
}

/// Encodes a circuit or a subcircuit. They differ only in whether a node can be its own successor.
pub(super) fn encode_cycle(encoder: &mut Encoder, vars: &[Var], has_matching: bool) -> Encoded {
    AllDifferent::new(vars, has_matching).encode(encoder)?;
    let successors = Vec::from_iter(encoder.views(vars).into_iter().map(|view| view + -1));
    let mut arcs = Vec::new();
    for &view in &successors {
        let lits = encoder.value_lits(view)?.into_iter();
        arcs.push(lits.map(|(head, lit)| (head as usize, lit)).collect());
    }
    let graph = Arc::new(Graph { successors, arcs });
    encoder.learner.add_propagator(NoSubtour(graph.clone()));
    encoder.learner.add_propagator(Connected::new(graph));
    Ok(())
}

impl Kind for Circuit {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        cycle_length(&self.successors, 1, values).unwrap_or(0) == self.successors.len()
    }

    fn simplify(self, model: &mut impl Posting) -> Simplified<Self> {
        simplify_permutation(model, &self.successors)?;
        if self.successors.len() < 2 {
            return Ok(None);
        }
        for (node, &var) in (1..).zip(&self.successors) {
            model.remove(var, node.into())?;
        }
        Ok(Some(self))
    }

    fn parts(&self, _: &impl Space) -> Vec<AnyPropagator> {
        let different = AllDifferent::new(&self.successors[..], false);
        vec![different.into(), Matching(self.successors.clone()).into()]
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        encode_cycle(encoder, &self.successors, true)
    }

    fn linearise(&self, lp: &mut Linearisation) {
        lp.tour(&self.successors);
    }

    fn violation(&self, invariants: &mut Invariants) {
        invariants.give_up();
    }
}

watching! { Circuit { successors: ANY } }

impl Propagator for Circuit {
    const RULE: &'static str = "NO SUBTOUR";

    fn cost(&self) -> Cost {
        Cost::Long
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let (vars, count) = (&self.successors, self.successors.len());
        if has_too_many_values(space, vars) {
            return Ok(Status::Fixpoint);
        }
        require(if count <= 64 {
            let mut rows = [0; 64];
            rows.iter_mut()
                .zip(vars)
                .for_each(|(row, &var)| *row = space.window(var, 1));
            is_strongly_connected(&rows[..count])
        } else {
            let mut edges = Vec::new();
            for (node, &var) in vars.iter().enumerate() {
                for start in (space.min(var).to_index()..=space.max(var).to_index()).step_by(64) {
                    let ends = members(space.window(var, start as i64));
                    edges.extend(ends.map(|bit| [node, start + bit - 1]));
                }
            }
            are_all_linked(count, &edges)
        })?;
        if vars.iter().all(|&var| space.is_fixed(var)) {
            return Ok(Status::Entailed);
        } else if space.is_order_free() {
            self.keep_chains_open(space)?;
        }
        Ok(Status::Unfinished)
    }
}

#[cfg(test)]
mod tests {
    use super::Circuit;
    use crate::harness::Case;

    #[test]
    fn many_nodes_are_linked_where_a_word_of_them_would_be() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let edges: Vec<_> = (0..16).map(|_| [rng.usize(..6), rng.usize(..6)]).collect();
            let mut rows = [0; 6];
            edges.iter().for_each(|&[from, to]| rows[from] |= 1 << to);
            assert_eq!(
                super::are_all_linked(6, &edges),
                super::is_strongly_connected(&rows)
            );
        }
    }

    #[test]
    fn matches_brute_force() {
        for count in [1, 2, 5] {
            Case::over(vec![0..=5; count]).check(|v| Circuit {
                successors: v.into(),
            });
        }
    }
}
