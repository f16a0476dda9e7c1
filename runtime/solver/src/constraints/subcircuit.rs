//! Each variable gives the successor of a node, from 1. The nodes that are not their own successors
//! form one cycle. It looks only at the arcs that are taken.

use super::all_different::{AllDifferent, simplify_permutation};
use super::circuit::{cycle_length, encode_cycle};
use super::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
pub struct Subcircuit {
    pub successors: Box<[Var]>,
}

impl Kind for Subcircuit {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let is_visited = |&(node, &var): &(usize, &Var)| values[var] != (node as i64).into();
        let visited = Vec::from_iter((1..).zip(&self.successors).filter(is_visited));
        let length = |&(first, _): &(usize, _)| cycle_length(&self.successors, first, values);
        visited
            .first()
            .is_none_or(|first| length(first) == Some(visited.len()))
    }

    fn simplify(self, model: &mut impl Posting) -> Simplified<Self> {
        simplify_permutation(model, &self.successors).map(|()| Some(self))
    }

    fn parts(&self, _: &impl Space) -> Vec<AnyPropagator> {
        vec![AllDifferent::new(&self.successors[..], false).into()]
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        encode_cycle(encoder, &self.successors, false)
    }

    fn linearise(&self, lp: &mut Linearisation) {
        lp.tour(&self.successors);
    }

    fn violation(&self, invariants: &mut Invariants) {
        invariants.give_up();
    }
}

watching! { Subcircuit { successors: ANY } }

impl Propagator for Subcircuit {
    const RULE: &'static str = "NO SUBTOUR";

    fn cost(&self) -> Cost {
        Cost::Long
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let (vars, nodes) = (&self.successors, 0..self.successors.len());
        let number = |node: usize| S::Int::from(node as i64 + 1);
        let is_settled = vars.iter().all(|&var| space.is_fixed(var));
        let taken = |node: usize| {
            Some(space.value(vars[node])?.to_index() - 1).filter(|&head| head != node)
        };
        let next: Vec<Option<usize>> = nodes.clone().map(taken).collect();
        let mut is_entered = vec![false; vars.len()];
        next.iter()
            .flatten()
            .for_each(|&head| is_entered[head] = true);
        // Chains come first, so that the nodes left over lie on cycles.
        let firsts = nodes
            .clone()
            .filter(|&node| !is_entered[node])
            .chain(nodes.clone());
        let mut chains = vec![None; vars.len()];
        for first in firsts.filter(|&node| next[node].is_some()) {
            if chains[first].is_some() {
                continue;
            }
            let mut last = first;
            chains[first] = Some(first);
            while let Some(head) = next[last].filter(|&head| chains[head].is_none()) {
                (chains[head], last) = (Some(first), head);
            }
            let mut outside = nodes.clone().filter(|&node| chains[node] != Some(first));
            if next[last] == Some(first) {
                outside.try_for_each(|node| space.fix(vars[node], number(node)))?;
            } else if outside.any(|node| !space.contains(vars[node], &number(node))) {
                space.remove(vars[last], number(first))?;
            }
        }
        Ok(Status::Unfinished.unless(is_settled))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::Case;

    #[test]
    fn matches_brute_force() {
        for count in 1..=5 {
            Case::over(vec![0..=count as i64; count]).check(|v| Subcircuit {
                successors: v.into(),
            });
        }
    }
}
