//! Contracts a box by a linear relaxation of its graph.
//!
//! Each nonlinear node becomes an LP variable, tied to its operands by the facets of its envelope.
//! The simplex method in floats finds dual multipliers. The rows are then combined with those in
//! interval arithmetic, after Neumaier and Shcherbina, so that the bounds are sound for any
//! multipliers.

use super::simplex::Simplex;
use crate::contract::Fast;
use crate::contract::Graph;
use crate::contract::envelope::{Facet, add_facets};
use crate::contract::node::{Node, NodeId};
use crate::parameters::ContractionParameters;

type Narrowings = Vec<(NodeId, Fast)>;

#[derive(Default)]
pub(crate) struct Relaxation {
    parameters: ContractionParameters,
    simplex: Simplex,
    /// The column of each node other than sums, tests, and fixed or unbounded nodes.
    columns: Vec<Option<usize>>,
    /// The rows of the program.
    facets: Vec<Facet>,
    /// The multiple of each node in a combination of rows. Zero between uses.
    weights: Vec<Fast>,
    coefficients: Vec<f64>,
    pending: Vec<(NodeId, f64)>,
    found: Narrowings,
}

impl Relaxation {
    pub fn new(parameters: ContractionParameters) -> Relaxation {
        Relaxation {
            parameters,
            ..Relaxation::default()
        }
    }

    /// The work so far, in about nanoseconds.
    pub fn work(&self) -> u64 {
        self.simplex.work / 2
    }

    /// An estimate of the work of one contraction.
    pub fn estimated_work(graph: &Graph) -> u64 {
        let is_linear =
            |node: &Node| matches!(node, Node::Unknown | Node::Sum(..) | Node::Test(..));
        let nonlinear = graph.nodes.iter().filter(|node| !is_linear(node)).count();
        let columns = graph.unknowns + nonlinear;
        let rows = graph.requirements.len() + 3 * nonlinear;
        (columns * rows * columns / 2) as u64
    }

    /// Minimises and maximises each unknown (optimisation-based bound tightening).
    pub fn contract(&mut self, graph: &Graph, values: &[Fast]) -> Option<Narrowings> {
        let mut ends = Vec::new();
        if self.start(graph, values, None)? {
            let columns = self.columns[..graph.unknowns].iter().flatten();
            ends.extend(columns.flat_map(|&column| [(column, -1.0), (column, 1.0)]));
        }
        loop {
            let gap = |&(column, end): &(usize, f64)| 1.0 - end * self.simplex.value(column);
            ends.retain(|end| gap(end) > self.parameters.skipped_bound_distance);
            // The nearest end takes the fewest pivots.
            let by_gap = |&a: &usize, &b: &usize| gap(&ends[a]).total_cmp(&gap(&ends[b]));
            let Some(nearest) = (0..ends.len()).min_by(by_gap) else {
                return Some(std::mem::take(&mut self.found));
            };
            let (column, end) = ends.swap_remove(nearest);
            self.simplex.minimise([(column, -end)].into_iter());
            self.combine(graph, values, None)?;
        }
    }

    /// Raises the lower bound of the objective, and narrows other nodes by their reduced costs.
    pub fn bound(
        &mut self,
        graph: &Graph,
        values: &[Fast],
        objective: NodeId,
    ) -> Option<Narrowings> {
        if self.start(graph, values, Some(objective))? {
            self.combine(graph, values, Some(objective))?;
        }
        Some(std::mem::take(&mut self.found))
    }

    /// Builds the LP, and returns whether a feasible vertex was found.
    fn start(&mut self, graph: &Graph, values: &[Fast], objective: Option<NodeId>) -> Option<bool> {
        self.found.clear();
        self.columns.clear();
        let (mut width, mut facets) = (0, std::mem::take(&mut self.facets));
        facets.clear();
        for ((node, value), id) in graph.nodes.iter().zip(values).zip((0..).map(NodeId)) {
            let is_column =
                !matches!(node, Node::Sum(..) | Node::Test(..)) && value.width().is_normal();
            self.columns.push(is_column.then_some(width));
            width += usize::from(is_column);
            if !graph.implied.contains(&id)
                && (objective != Some(id) || !matches!(node, Node::Sum(..)))
            {
                add_facets(id, node, values, &mut facets);
            }
        }
        if width == 0 || width * facets.len() > self.parameters.max_relaxation_entries {
            return Some(false);
        }
        self.simplex.reset(width);
        self.coefficients.resize(width, 0.0);
        facets.retain(|facet| {
            let middle = self.expand(graph, values, &facet.terms);
            let (lo, hi) = (facet.range.lo - middle, facet.range.hi - middle);
            middle.is_finite() && self.simplex.add_row(&self.coefficients, lo, hi)
        });
        self.facets = facets;
        let goal = Vec::from_iter(objective.map(|objective| (objective, 1.0)));
        if !self.expand(graph, values, &goal).is_finite() {
            self.coefficients.fill(0.0);
        }
        let is_feasible = self.simplex.start(&self.coefficients);
        if !is_feasible {
            self.combine(graph, values, None)?;
        }
        Some(is_feasible)
    }

    /// Writes multiples of nodes as coefficients of columns, and returns their sum at the centre.
    /// That sum is not finite if they use an unbounded node.
    fn expand(&mut self, graph: &Graph, values: &[Fast], terms: &[(NodeId, f64)]) -> f64 {
        self.coefficients.fill(0.0);
        self.pending
            .extend(terms.iter().filter(|(_, factor)| *factor != 0.0));
        let mut middle = 0.0;
        while let Some((id, factor)) = self.pending.pop() {
            if let Node::Sum(constant, terms) = &graph.nodes[id.index()] {
                middle += factor * constant.0.centre();
                for term in terms {
                    self.pending
                        .push((term.node, factor * term.coefficient.0.centre()));
                }
                continue;
            }
            let Fast { lo, hi, .. } = values[id.index()];
            middle += factor * 0.5 * (lo + hi);
            if let Some(column) = self.columns[id.index()] {
                self.coefficients[column] += factor * 0.5 * (hi - lo);
            }
        }
        middle
    }

    /// Combines the rows by the dual multipliers, and narrows the nodes of the resulting
    /// inequality.
    fn combine(&mut self, graph: &Graph, values: &[Fast], objective: Option<NodeId>) -> Option<()> {
        self.weights.resize(values.len(), Fast::ZERO);
        let (weights, mut allowed) = (&mut self.weights, Fast::ZERO);

        for (row, multiplier) in self.simplex.multipliers() {
            let (Facet { terms, range }, multiplier) = (&self.facets[row], Fast::point(multiplier));
            let share = multiplier * *range;
            // Rounding can give a row that is bounded on one side the wrong sign.
            if share.lo > f64::NEG_INFINITY {
                allowed += share;
                for &(id, factor) in terms.iter().filter(|(_, factor)| *factor != 0.0) {
                    weights[id.index()].accumulate(multiplier * Fast::point(factor));
                }
            }
        }
        // The objective is subtracted term by term, and added again as one node.
        let mut terms = Vec::new();
        if let Some(objective) = objective {
            weights[objective.index()].accumulate(-Fast::ONE);
            terms.push((objective, Fast::ONE));
        }
        for (index, node) in graph.nodes.iter().enumerate().rev() {
            let weight = std::mem::replace(&mut weights[index], Fast::ZERO);
            match node {
                _ if weight == Fast::ZERO => {}
                Node::Sum(constant, parts) => {
                    allowed = allowed - weight * constant.0.cast();
                    for part in parts {
                        weights[part.node.index()].accumulate(part.scale(weight));
                    }
                }
                _ => terms.push((NodeId(index as u32), weight)),
            }
        }
        // Only the lower bound of the combination is tight. The slack is by how much the sum
        // exceeds that bound when each term is at its maximum.
        let greatest = |&(id, weight): &(NodeId, Fast)| (weight * values[id.index()]).hi;
        let at_most = |hi: f64| Fast::of(f64::NEG_INFINITY, hi);
        let (unbounded, bounded): (Vec<_>, Vec<_>) = terms
            .into_iter()
            .partition(|term| greatest(term) == f64::INFINITY);
        let slack = bounded
            .iter()
            .fold(-allowed, |sum, term| sum + at_most(greatest(term)))
            .hi;
        match unbounded[..] {
            [] if slack < 0.0 => return None,
            [] => {}
            [(id, weight)] => {
                let kept = values[id.index()].where_product(weight, -at_most(slack))?;
                self.found.push((id, kept));
                return Some(());
            }
            _ => return Some(()),
        }
        for term @ (id, weight) in bounded {
            if slack < weight.mignitude() * values[id.index()].width() {
                let least = Fast::point(greatest(&term)) - at_most(slack);
                self.found
                    .push((id, values[id.index()].where_product(weight, least)?));
            }
        }
        Some(())
    }
}
