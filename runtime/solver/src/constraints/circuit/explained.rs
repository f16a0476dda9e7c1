//! For the learner: the arcs that are taken form one cycle through all nodes that are not their own
//! successors. Other constraints give each node one arc out and one in.

use std::sync::Arc;

use crate::constraints::prelude::*;
use crate::learning::{ExplainingPropagator, Tier, Trail, ValueLits, Wakeup};

pub(super) struct Graph {
    /// The successor of each node, counting from 0.
    pub successors: Vec<IntView>,
    /// For each node, its arcs by their heads in ascending order.
    pub arcs: Vec<Vec<(usize, Lit)>>,
}

impl Graph {
    fn arc(&self, tail: usize, head: usize) -> Lit {
        let arcs = &self.arcs[tail];
        arcs.binary_search_by_key(&head, |&(head, _)| head)
            .map_or(Lit::FALSE, |at| arcs[at].1)
    }
}

/// No chain of taken arcs closes while a node outside it must be visited.
#[derive(Clone)]
pub(super) struct NoSubtour(pub Arc<Graph>);

impl ExplainingPropagator for NoSubtour {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        for (tail, arcs) in self.0.arcs.iter().enumerate() {
            arcs.iter()
                .for_each(|&(head, lit)| on(Wakeup::Truth(lit.signed(head != tail))));
        }
    }

    fn propagate(&mut self, trail: &mut Trail, _: &ValueLits) -> Outcome {
        let (graph, count) = (&self.0, self.0.arcs.len());
        trail.work += 10 * count as u64;
        let taken = |node: usize| {
            let head = trail.min(graph.successors[node]) as usize;
            (trail.is_fixed(graph.successors[node]) && head != node).then_some(head)
        };
        let next: Vec<Option<usize>> = (0..count).map(taken).collect();
        let mut is_entered = vec![false; count];
        next.iter()
            .flatten()
            .for_each(|&head| is_entered[head] = true);
        // Chains come first, so that the nodes left over lie on cycles.
        let firsts = (0..count).filter(|&node| !is_entered[node]).chain(0..count);
        let (mut chains, mut causes) = (vec![None; count], Vec::new());
        for first in firsts.filter(|&node| next[node].is_some()) {
            if chains[first].is_some() {
                continue;
            }
            let mut last = first;
            causes.clear();
            chains[first] = Some(first);
            while let Some(head) = next[last].filter(|&head| chains[head].is_none()) {
                causes.push(graph.arc(last, head));
                (chains[head], last) = (Some(first), head);
            }
            let closing = graph.arc(last, first);
            let mut outside = (0..count)
                .filter(|&node| chains[node] != Some(first))
                .map(|node| graph.arc(node, node));
            if trail.is_true(closing) {
                causes.push(closing);
                let reason = trail.store(&causes);
                outside.try_for_each(|skipped| trail.set(skipped, reason))?;
            } else if !trail.is_false(closing)
                && let Some(skipped) = outside.find(|&skipped| trail.is_false(skipped))
            {
                causes.push(!skipped);
                trail.imply(!closing, &causes)?;
            }
        }
        Ok(())
    }
}

/// A node that must be visited reaches, and is reached by, each other that is.
#[derive(Clone)]
pub(super) struct Connected {
    graph: Arc<Graph>,
    /// For each node, its arcs by their tails.
    reversed: Arc<Vec<Vec<(usize, Lit)>>>,
    /// Where the last run started. Each starts elsewhere, to find other cuts.
    root: usize,
}

impl Connected {
    pub fn new(graph: Arc<Graph>) -> Connected {
        let mut reversed = vec![Vec::new(); graph.arcs.len()];
        for (tail, arcs) in graph.arcs.iter().enumerate() {
            arcs.iter()
                .for_each(|&(head, lit)| reversed[head].push((tail, lit)));
        }
        Connected {
            graph,
            reversed: Arc::new(reversed),
            root: 0,
        }
    }
}

impl ExplainingPropagator for Connected {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        self.graph
            .arcs
            .iter()
            .flatten()
            .for_each(|&(_, lit)| on(Wakeup::Truth(!lit)));
    }

    fn tier(&self) -> Tier {
        Tier::Redundant
    }

    fn propagate(&mut self, trail: &mut Trail, _: &ValueLits) -> Outcome {
        let (graph, count) = (&self.graph, self.graph.arcs.len());
        let mut roots = (1..=count).map(|step| (self.root + step) % count);
        let Some(root) = roots.find(|&node| trail.is_false(graph.arc(node, node))) else {
            return Ok(());
        };
        self.root = root;
        for arcs in [&graph.arcs, &*self.reversed] {
            let (mut is_reached, mut reached, mut next) = (vec![false; count], vec![root], 0);
            is_reached[root] = true;
            while let Some(&node) = reached.get(next).filter(|_| reached.len() < count) {
                next += 1;
                trail.work += arcs[node].len() as u64;
                for &(other, lit) in &arcs[node] {
                    if !is_reached[other] && !trail.is_false(lit) {
                        is_reached[other] = true;
                        reached.push(other);
                    }
                }
            }
            let unreached = (0..count)
                .filter(|&node| !is_reached[node])
                .map(|node| graph.arc(node, node));
            let unreached: Vec<Lit> = unreached
                .filter(|&skipped| !trail.is_true(skipped))
                .collect();
            if !unreached.is_empty() {
                let cut = reached
                    .iter()
                    .flat_map(|&node| &arcs[node])
                    .filter(|&&(other, _)| !is_reached[other]);
                let causes: Vec<Lit> = cut
                    .map(|&(_, lit)| !lit)
                    .chain([!graph.arc(root, root)])
                    .collect();
                let reason = trail.store(&causes);
                unreached
                    .into_iter()
                    .try_for_each(|skipped| trail.set(skipped, reason))?;
            }
        }
        Ok(())
    }
}
