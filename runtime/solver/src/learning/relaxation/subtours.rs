//! Finds sets of nodes that the relaxation's solution does not leave, though a tour must.

use super::rows::Row;
use crate::learning::{IntView, Learner, Trail};

/// For each node, its arcs by their heads, with the Booleans that take them.
#[derive(Clone)]
pub(super) struct Tour(pub Vec<Vec<(usize, IntView)>>);

impl Tour {
    /// None for a subcircuit, which need not leave any set.
    pub fn new(successors: &[IntView], learner: &mut Learner) -> Option<Tour> {
        let mut arcs = Vec::new();
        for (node, &successor) in successors.iter().enumerate() {
            (!learner.contains(successor, node as i64)).then_some(())?;
            arcs.push(
                learner
                    .value_lits(successor)
                    .into_iter()
                    .map(|(head, lit)| (head as usize, learner.indicator(lit)))
                    .collect(),
            );
        }
        Some(Tour(arcs))
    }

    /// Grows a set from each seed, by the node with the most flow to and from the set. A set gives
    /// a cut where less than one unit of flow leaves it.
    pub fn cuts(
        &self,
        value: impl Fn(IntView) -> f64,
        seeds: usize,
        trail: &mut Trail,
    ) -> Vec<Row> {
        let count = self.0.len();
        let mut neighbours = vec![Vec::new(); count];
        for (tail, arcs) in self.0.iter().enumerate() {
            for (head, flow) in arcs
                .iter()
                .map(|&(head, arc)| (head, value(arc)))
                .filter(|&(_, flow)| flow > 1e-4)
            {
                neighbours[tail].push((head, flow));
                neighbours[head].push((tail, flow));
            }
        }
        let mut sets = Vec::new();
        for seed in (0..count).step_by(count.div_ceil(seeds)) {
            let (mut flows, mut members, mut inside) = (vec![0.0; count], Vec::new(), 0.0);
            let (mut next, mut best) = (seed, (0.95, 0));
            while members.len() < count / 2 {
                inside += std::mem::replace(&mut flows[next], f64::NEG_INFINITY);
                members.push(next);
                neighbours[next]
                    .iter()
                    .for_each(|&(other, flow)| flows[other] += flow);
                if members.len() > 1 && members.len() as f64 - inside < best.0 {
                    best = (members.len() as f64 - inside - 1e-3, members.len());
                }
                next = (0..count)
                    .max_by(|&a, &b| flows[a].total_cmp(&flows[b]))
                    .unwrap_or(seed);
            }
            trail.work += (count * count) as u64;
            members.truncate(best.1);
            members.sort_unstable();
            if !members.is_empty() && !sets.contains(&members) {
                sets.push(members);
            }
        }
        let cut = |set: &Vec<usize>| {
            let inner = set
                .iter()
                .flat_map(|&tail| &self.0[tail])
                .filter(|(head, _)| set.binary_search(head).is_ok());
            Row::new(inner.map(|&(_, arc)| (1, arc)), set.len() as i64 - 1, trail)
        };
        sets.iter().filter_map(cut).collect()
    }
}
