//! Incremental HC4 on the whole expression graph.
//!
//! Every node keeps its interval from one sweep to the next. A forward sweep visits only the nodes
//! whose operands shrank. A backward sweep visits only the nodes that are narrower than their
//! image.

use super::Fast;
use super::graph::Graph;
use super::node::{NodeId, Values};
use crate::number::real::Interval;
use crate::number::real::rounding::Loose;
use crate::parameters::ContractionParameters;

#[derive(Clone)]
struct NodeSet(Vec<u64>);

impl NodeSet {
    #[inline]
    fn insert(&mut self, node: NodeId) {
        self.0[node.index() / 64] |= 1 << (node.0 % 64);
    }

    /// Removes the member of one word whose bit `choose` picks.
    #[inline]
    fn take(&mut self, word: usize, choose: impl Fn(u64) -> u32) -> Option<NodeId> {
        let bit = choose(Some(self.0[word]).filter(|&bits| bits != 0)?);
        self.0[word] ^= 1 << bit;
        Some(NodeId(word as u32 * 64 + bit))
    }
}

pub(crate) struct Contraction {
    /// The nodes that use each node.
    users: Vec<Box<[NodeId]>>,
    to_evaluate: NodeSet,
    to_project: NodeSet,
    partial_sums: Vec<[Fast; 2]>,
    /// How often a node has been offered a narrower interval.
    pub narrowings: u64,
    pub parameters: ContractionParameters,
}

/// The values of a box, with the nodes that their changes have put on the agenda.
struct Tracked<'a> {
    values: &'a mut [Fast],
    integral: &'a [bool],
    users: &'a [Box<[NodeId]>],
    to_evaluate: &'a mut NodeSet,
    to_project: &'a mut NodeSet,
    /// The node whose backward rule is running. Its own narrowings need not wake it.
    source: Option<NodeId>,
    narrowings: u64,
    parameters: &'a ContractionParameters,
}

impl Tracked<'_> {
    /// Narrows a node, and returns whether the change was large enough to be propagated.
    #[inline]
    fn shrink(&mut self, node: NodeId, allowed: Fast) -> Option<bool> {
        self.narrowings += 1;
        let old = self.get(node);
        let mut new = old.meet(allowed)?;
        let mut source = self.source;
        if self.is_integral(node) {
            new = new.integers()?;
            source = None;
        }
        self.values[node.index()] = new;
        let ratio = self.parameters.propagation_ratio;
        let is_significant = new.width() < ratio * old.width()
            || old.width() == f64::INFINITY && has_moved(old, new, 1.0 - ratio);
        if is_significant {
            for &user in &self.users[node.index()] {
                if Some(user) != source {
                    self.to_evaluate.insert(user);
                }
            }
        }
        Some(is_significant)
    }
}

/// Whether a bound of an unbounded interval became finite, or moved by `share` of its magnitude.
#[cold]
fn has_moved(old: Fast, new: Fast, share: f64) -> bool {
    let moved = |from: f64, to: f64| (to - from).abs() > share * to.abs();
    moved(old.lo, new.lo) || moved(old.hi, new.hi)
}

impl Values<Loose> for Tracked<'_> {
    #[inline]
    fn get(&self, node: NodeId) -> Fast {
        self.values[node.index()]
    }

    #[inline]
    fn is_integral(&self, node: NodeId) -> bool {
        self.integral[node.index()]
    }

    #[inline]
    fn narrow(&mut self, node: NodeId, allowed: Fast) -> Option<()> {
        if self.shrink(node, allowed)? {
            self.to_project.insert(node);
        }
        Some(())
    }
}

impl Contraction {
    pub fn new(graph: &Graph, parameters: ContractionParameters) -> Contraction {
        let mut users = vec![Vec::new(); graph.nodes.len()];
        for (index, node) in graph.nodes.iter().enumerate() {
            for operand in node.operands() {
                users[operand.index()].push(NodeId(index as u32));
            }
        }
        let none = NodeSet(vec![0; graph.nodes.len().div_ceil(64)]);
        Contraction {
            users: users.into_iter().map(Vec::into_boxed_slice).collect(),
            to_evaluate: none.clone(),
            to_project: none,
            partial_sums: Vec::new(),
            narrowings: 0,
            parameters,
        }
    }

    /// Fills `values` with the contracted intervals of all nodes, from those of the unknowns.
    pub fn start(
        &mut self,
        graph: &Graph,
        cell: &[Interval],
        values: &mut Vec<Fast>,
    ) -> Option<()> {
        values.clear();
        values.extend(cell.iter().map(|x| x.cast()));
        values.resize(graph.nodes.len(), Fast::ENTIRE);
        for requirement in &graph.requirements {
            values[requirement.index()] = values[requirement.index()].meet(Fast::ONE)?;
        }
        for sum in &graph.implied {
            values[sum.index()] = values[sum.index()].meet(Fast::ZERO)?;
        }
        for index in graph.unknowns..graph.nodes.len() {
            self.to_evaluate.insert(NodeId(index as u32));
        }
        self.narrow(graph, values, [])
    }

    /// Narrows some nodes of a contracted box, and contracts it again.
    #[inline]
    pub fn narrow(
        &mut self,
        graph: &Graph,
        values: &mut [Fast],
        changes: impl IntoIterator<Item = (NodeId, Fast)>,
    ) -> Option<()> {
        let mut tracked = Tracked {
            values,
            integral: &graph.integral,
            users: &self.users,
            to_evaluate: &mut self.to_evaluate,
            to_project: &mut self.to_project,
            source: None,
            narrowings: 0,
            parameters: &self.parameters,
        };
        let outcome = changes
            .into_iter()
            .try_for_each(|(node, allowed)| tracked.narrow(node, allowed))
            .and_then(|()| sweep(graph, &mut tracked, &mut self.partial_sums));
        self.narrowings += tracked.narrowings;
        self.to_evaluate.0.fill(0);
        self.to_project.0.fill(0);
        outcome
    }
}

/// HC4 can converge towards a point for ever, and Newton's method is faster there. So the number of
/// sweeps is limited.
fn sweep(graph: &Graph, tracked: &mut Tracked, partial_sums: &mut Vec<[Fast; 2]>) -> Option<()> {
    let words = tracked.to_evaluate.0.len();
    for _ in 0..tracked.parameters.max_sweeps {
        tracked.source = None;
        for word in 0..words {
            while let Some(id) = tracked.to_evaluate.take(word, u64::trailing_zeros) {
                let node = &graph.nodes[id.index()];
                let image = node.image(tracked.values)?;
                if !image.is_within(tracked.get(id)) || !node.is_defined(tracked.values) {
                    tracked.to_project.insert(id);
                }
                tracked.shrink(id, image)?;
            }
        }
        for word in (0..words).rev() {
            while let Some(id) = tracked.to_project.take(word, u64::ilog2) {
                tracked.source = Some(id);
                graph.nodes[id.index()].project(tracked.get(id), tracked, partial_sums)?;
            }
        }
        if tracked.to_evaluate.0.iter().all(|&word| word == 0) {
            break;
        }
    }
    Some(())
}
