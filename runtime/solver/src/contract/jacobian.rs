//! The interval Jacobian of the constraints and the objective, by reverse automatic
//! differentiation.

use super::Fast;
use super::graph::Graph;
use super::node::{Node, NodeId, Sign};
use crate::number::real::Interval;

/// A first-order Taylor form. Over a box with centre `c`, `f(x) ∈ at_centre + gradient · (x - c)`.
pub(crate) struct TaylorForm {
    pub at_centre: Fast,
    /// The partial derivative by each unknown that `f` depends on.
    pub gradient: Vec<(usize, Fast)>,
}

impl TaylorForm {
    pub fn zero(unknowns: impl Iterator<Item = usize>) -> TaylorForm {
        TaylorForm {
            at_centre: Fast::ZERO,
            gradient: unknowns.map(|unknown| (unknown, Fast::ZERO)).collect(),
        }
    }

    /// Adds a multiple of `other` to a form that has an entry for every unknown.
    pub fn add(&mut self, factor: Fast, other: &TaylorForm) {
        self.at_centre += factor * other.at_centre;
        for &(unknown, slope) in &other.gradient {
            self.gradient[unknown].1 += factor * slope;
        }
    }
}

/// One expression that a test compares with zero, or the objective or a part of it.
pub(crate) struct Row {
    pub node: NodeId,
    pub test: Option<(NodeId, Sign)>,
    /// The nodes of the expression other than unknowns, from the root down.
    pub(super) operations: Vec<NodeId>,
    pub form: TaylorForm,
    /// Whether the expression is defined and continuous throughout the box, as `form` requires.
    pub is_smooth: bool,
}

impl Row {
    pub fn has_bounded_gradient(&self) -> bool {
        self.is_smooth && self.form.gradient.iter().all(|(_, x)| x.is_bounded())
    }

    pub fn has_bounded_form(&self) -> bool {
        self.has_bounded_gradient() && self.form.at_centre.is_bounded()
    }

    /// The sign that the row is tested for and the result, if that is known in a contracted box.
    pub fn truth(&self, values: &[Fast]) -> Option<(Sign, bool)> {
        let (test, sign) = self.test?;
        let truth = values[test.index()];
        truth.is_point().then_some((sign, truth.lo == 1.0))
    }
}

pub(crate) struct Jacobian {
    pub rows: Vec<Row>,
    /// Each square among the terms of the objective, in order, with the row of its base.
    squares: Vec<(NodeId, usize)>,
    /// The value of each node at the centre of the box.
    pub centre: Vec<Interval>,
    /// Whether every node has a value throughout the box.
    pub is_defined: bool,
    /// The image of each node over the whole box. Contracted values would not do: the mean value
    /// theorem needs points that are no solutions.
    images: Vec<Fast>,
    smooth: Vec<bool>,
    pub(super) partials: Vec<[Fast; 2]>,
    adjoints: Vec<Fast>,
}

impl Jacobian {
    /// The sums that make up the objective and the bases of its squares come after the tests. The
    /// objective itself, if there is one, comes last.
    pub fn new(graph: &Graph, objective: Option<NodeId>) -> Jacobian {
        let mut roots = Vec::new();
        for (node, id) in graph.nodes.iter().zip((0..).map(NodeId)) {
            if let Node::Test(sign, operand) = *node {
                roots.push((operand, Some((id, sign))));
            }
        }
        let mut squares = Vec::new();
        if let Some(objective) = objective {
            for operand in graph.nodes[objective.index()].operands() {
                match graph.nodes[operand.index()] {
                    Node::Sum(..) => roots.push((operand, None)),
                    Node::Power(base, 2) => {
                        squares.push((operand, roots.len()));
                        roots.push((base, None));
                    }
                    _ => {}
                }
            }
            roots.push((objective, None));
        }
        squares.sort_unstable();
        let mut last_row = vec![usize::MAX; graph.nodes.len()];
        let rows = roots.into_iter().enumerate().map(|(row, (node, test))| {
            let (mut below, mut pending) = (Vec::new(), vec![node]);
            while let Some(next) = pending.pop() {
                if std::mem::replace(&mut last_row[next.index()], row) != row {
                    below.push(next);
                    pending.extend(graph.nodes[next.index()].operands());
                }
            }
            below.sort_unstable_by(|a, b| b.cmp(a));
            let operations = below.partition_point(|id| id.index() >= graph.unknowns);
            Row {
                node,
                test,
                form: TaylorForm::zero(below.drain(operations..).rev().map(NodeId::index)),
                operations: below,
                is_smooth: false,
            }
        });
        let count = graph.nodes.len();
        Jacobian {
            rows: rows.collect(),
            squares,
            centre: vec![Interval::ZERO; count],
            is_defined: false,
            images: vec![Fast::ZERO; count],
            smooth: vec![true; count],
            partials: vec![[Fast::ZERO; 2]; count],
            adjoints: vec![Fast::ZERO; count],
        }
    }

    /// The box that was last evaluated, followed by the image of each other node over that box.
    pub fn images(&self) -> &[Fast] {
        &self.images
    }

    /// The row of the base of a square that is a term of the objective.
    pub fn base_of_square(&self, square: NodeId) -> Option<&Row> {
        let found = self.squares.binary_search_by_key(&square, |&(id, _)| id);
        Some(&self.rows[self.squares[found.ok()?].1])
    }

    /// The rows that must be zero in a contracted box, and depend on some real unknown.
    pub fn equations(&self, graph: &Graph, values: &[Fast]) -> Vec<usize> {
        let is_equation = |&index: &usize| {
            let (truth, form) = (self.rows[index].truth(values), &self.rows[index].form);
            matches!(truth, Some((Sign::Zero, true) | (Sign::NonZero, false)))
                && form.gradient.iter().any(|&(at, _)| !graph.integral[at])
        };
        (0..self.rows.len()).filter(is_equation).collect()
    }

    /// Computes the Taylor form of each row over the box at the start of `values`.
    pub fn evaluate(&mut self, graph: &Graph, values: &[Fast]) {
        for (index, &unknown) in values[..graph.unknowns].iter().enumerate() {
            self.images[index] = unknown;
            self.centre[index] = Interval::point(unknown.centre());
        }
        self.is_defined = true;
        for (index, node) in graph.nodes.iter().enumerate().skip(graph.unknowns) {
            self.is_defined &= node.is_defined(&self.images);
            let mut image = node.image(&self.images);
            if graph.integral[index] {
                image = image.and_then(Fast::integers);
            }
            self.images[index] = image.unwrap_or(Fast::ENTIRE);
            self.centre[index] = node.image(&self.centre).unwrap_or(Interval::ENTIRE);
            let partials = image.and_then(|image| partials(node, &self.images, image));
            self.partials[index] = partials.unwrap_or([Fast::ENTIRE; 2]);
            self.smooth[index] = partials.is_some();
        }
        for row in &mut self.rows {
            row.form.at_centre = self.centre[row.node.index()].cast();
            row.is_smooth = row.operations.iter().all(|id| self.smooth[id.index()]);
            if !row.is_smooth {
                continue;
            }
            self.adjoints[row.node.index()] = Fast::ONE;
            for id in &row.operations {
                let adjoint = std::mem::replace(&mut self.adjoints[id.index()], Fast::ZERO);
                let mut pass = |to: NodeId, share| self.adjoints[to.index()].accumulate(share);
                match &graph.nodes[id.index()] {
                    Node::Sum(_, terms) => {
                        terms.iter().for_each(|t| pass(t.node, t.scale(adjoint)))
                    }
                    node => {
                        let partials = self.partials[id.index()];
                        for (&operand, partial) in node.operands().iter().zip(partials) {
                            pass(operand, adjoint * partial);
                        }
                    }
                }
            }
            for (unknown, derivative) in &mut row.form.gradient {
                *derivative = std::mem::replace(&mut self.adjoints[*unknown], Fast::ZERO);
            }
        }
    }

    /// Whether a row's test may be either true or false in the evaluated box.
    pub fn is_undecided(&self, row: &Row) -> bool {
        row.test
            .is_some_and(|(test, _)| !row.is_smooth || !self.images[test.index()].is_point())
    }

    /// `x - c` for the intervals `x` of the unknowns.
    pub fn offsets(&self, unknowns: &[Fast]) -> Vec<Fast> {
        let pairs = unknowns.iter().zip(&self.centre);
        pairs.map(|(&x, centre)| x - centre.cast()).collect()
    }

    /// Keeps a form within `allowed`, over the `values` of a box inside the evaluated one. Returns
    /// the form's range, and adds the narrowings of its unknowns to `found`.
    pub fn project(
        &self,
        form: &TaylorForm,
        allowed: Fast,
        values: &[Fast],
        found: &mut Vec<(NodeId, Fast)>,
    ) -> Option<Fast> {
        let offset = |unknown: usize| values[unknown] - self.centre[unknown].cast();
        let (mut sum, mut partial_sums) = (form.at_centre, Vec::with_capacity(form.gradient.len()));
        for &(unknown, slope) in &form.gradient {
            partial_sums.push(sum);
            sum += slope * offset(unknown);
        }
        let mut rest = allowed.meet(sum)?;
        for (&(unknown, slope), before) in form.gradient.iter().zip(partial_sums).rev() {
            let kept = offset(unknown).where_product(slope, rest - before)?;
            found.push((NodeId(unknown as u32), kept + self.centre[unknown].cast()));
            rest = rest - slope * offset(unknown);
        }
        Some(sum)
    }
}

/// The derivatives of a node by its operands, if the node is defined and continuous throughout.
/// The derivatives of a sum are its coefficients, and are not returned.
fn partials(node: &Node, images: &[Fast], image: Fast) -> Option<[Fast; 2]> {
    if !node.is_defined(images) {
        return None;
    }
    let of = |node: NodeId| images[node.index()];
    let choice =
        |lesser: Fast, greater: Fast| match (lesser.hi <= greater.lo, greater.hi <= lesser.lo) {
            (true, _) => [Fast::ONE, Fast::ZERO],
            (_, true) => [Fast::ZERO, Fast::ONE],
            _ => [Fast::UNIT; 2],
        };
    Some(match *node {
        Node::Unknown | Node::Sum(..) | Node::Power(_, 0) => [Fast::ZERO; 2],
        Node::Product(a, b) => [of(b), of(a)],
        Node::Quotient(_, b) => [Fast::ONE.divide(of(b))?, -image.divide(of(b))?],
        Node::Power(a, n) => [Fast::point(f64::from(n)) * of(a).power(n - 1)?, Fast::ZERO],
        Node::Polynomial(a, ref polynomial) => [polynomial.slope(of(a)), Fast::ZERO],
        Node::Exponential(a, b) => {
            let (base, exponent) = (of(a), of(b));
            if exponent.is_point() {
                let lower = (exponent.cast() - <Interval>::ONE).cast();
                [exponent * base.pow(lower)?, Fast::ENTIRE]
            } else if base.lo > 0.0 {
                [exponent * image.divide(base)?, image * base.log()?]
            } else {
                return None;
            }
        }
        Node::Min(a, b) => choice(of(a), of(b)),
        Node::Max(a, b) => choice(-of(a), -of(b)),
        Node::Apply(function, a) => [function.derivative(of(a), image), Fast::ZERO],
        Node::Test(..) => return image.is_point().then_some([Fast::ZERO; 2]),
    })
}
