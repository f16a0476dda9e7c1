//! Turns expressions into a graph: shares equal subterms, collects like terms and folds constants.
//! Fewer occurrences of a variable mean tighter intervals.

mod guards;
mod polynomials;

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::Graph;

use super::merge_like_terms;
use super::node::{Coefficient, Node, NodeId, Sign, Term};
use super::redundancy::implied_sums;
use crate::model::Var;
use crate::model::real_expression::{Expression, Operator, Step};
use crate::number::real::{Function, Interval};
use guards::Guarded;

/// What a variable of an expression stands for.
#[derive(Clone, Copy)]
pub(crate) enum Leaf {
    /// The unknown with this number.
    Unknown(usize),
    Known(Interval),
}

/// A sum that has no node yet, so that an enclosing sum can absorb it.
#[derive(Clone)]
struct Linear {
    constant: Interval,
    terms: Vec<Term>,
}

impl Linear {
    fn constant(constant: Interval) -> Linear {
        let terms = Vec::new();
        Linear { constant, terms }
    }

    fn multiple(coefficient: Interval, node: NodeId) -> Linear {
        let (constant, terms) = (Interval::ZERO, vec![Term::new(coefficient, node)]);
        Linear { constant, terms }
    }

    fn of(node: NodeId) -> Linear {
        Linear::multiple(Interval::ONE, node)
    }

    fn as_constant(&self) -> Option<Interval> {
        self.terms.is_empty().then_some(self.constant)
    }

    fn plus(mut self, mut other: Linear) -> Linear {
        if self.terms.len() < other.terms.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.terms.append(&mut other.terms);
        self.constant += other.constant;
        self
    }

    fn minus(self, other: Linear) -> Linear {
        self.plus(other.times(-Interval::ONE))
    }

    fn times(mut self, factor: Interval) -> Linear {
        for term in &mut self.terms {
            term.coefficient.0 = factor * term.coefficient.0;
        }
        self.constant = factor * self.constant;
        self
    }

    fn collected(mut self) -> Linear {
        self.terms.sort_by_key(|term| term.node);
        let add = |sum: &mut Term, term: &Term| sum.coefficient.0 += term.coefficient.0;
        merge_like_terms(&mut self.terms, |term| term.node, add);
        self.terms
            .retain(|term| term.coefficient.0 != Interval::ZERO);
        self
    }
}

pub(crate) struct Builder {
    graph: Graph,
    /// The latest node with each hash.
    by_hash: FxHashMap<u64, NodeId>,
    objective: Option<NodeId>,
    /// The highest degree at which powers of one operand become a polynomial node. It is 0 unless a
    /// search sets it, since building such nodes is too slow for a constraint that is only posted.
    pub max_polynomial_degree: usize,
}

impl Builder {
    /// Starts with one unknown for each entry, which says whether it is an integer.
    pub fn new(integral: Vec<bool>) -> Builder {
        let unknowns = integral.len();
        let nodes = vec![Node::Unknown; unknowns];
        let graph = Graph {
            nodes,
            integral,
            unknowns,
            requirements: Vec::new(),
            implied: Vec::new(),
        };
        Builder {
            graph,
            by_hash: FxHashMap::default(),
            objective: None,
            max_polynomial_degree: 0,
        }
    }

    pub fn require(&mut self, constraint: &Expression, leaf: impl Fn(Var) -> Leaf) {
        let value = self.read(constraint, leaf);
        let node = self.node_of(value);
        self.graph.requirements.push(node);
    }

    /// Adds the equations that follow from the requirements so far.
    pub(crate) fn add_implied_sums(&mut self, max_entries: usize) {
        for sum in implied_sums(&self.graph, max_entries) {
            let node = self.intern(sum);
            self.graph.implied.push(node);
        }
    }

    pub fn finish(mut self) -> Graph {
        if self.max_polynomial_degree > 0 {
            self.drop_unused_powers();
        }
        self.graph
    }

    /// Adds the objective. Its terms that depend on the same single unknown get a node of their
    /// own. Shaving that unknown then narrows that node, and the gains for different unknowns add
    /// up.
    pub fn objective(&mut self, objective: &Expression, leaf: impl Fn(Var) -> Leaf) -> NodeId {
        let mut whole = self.read(objective, leaf).collected();
        // The only unknown that each node depends on, where there is just one.
        let mut sole: Vec<Option<usize>> = (0..self.graph.unknowns).map(Some).collect();
        for node in &self.graph.nodes[self.graph.unknowns..] {
            let each = node.operands().into_iter().map(|id| sole[id.index()]);
            sole.push(each.reduce(|a, b| a.filter(|_| a == b)).flatten());
        }
        let unknown = |term: &Term| sole[term.node.index()];
        whole.terms.sort_by_key(unknown);
        let mut sum = Linear::constant(whole.constant);
        let is_same = |a: &Term, b: &Term| unknown(a).is_some() && unknown(a) == unknown(b);
        for group in whole.terms.chunk_by(is_same) {
            let mut part = Linear::constant(Interval::ZERO);
            part.terms.extend(group);
            if group.len() > 1 {
                part = Linear::of(self.node_of(part));
            }
            sum = sum.plus(part);
        }
        let node = self.node_of(sum);
        self.objective = Some(node);
        node
    }

    fn read(&mut self, expression: &Expression, leaf: impl Fn(Var) -> Leaf) -> Linear {
        let mut stack: Vec<Guarded> = Vec::new();
        let pop = |stack: &mut Vec<Guarded>| stack.pop().expect("each step has its operands");
        for (step, is_optional) in expression.steps().iter().zip(expression.optional_steps()) {
            let value = match *step {
                Step::Variable(var) => match leaf(var) {
                    Leaf::Unknown(index) => Linear::of(NodeId(index as u32)).into(),
                    Leaf::Known(value) => Linear::constant(value).into(),
                },
                Step::Constant(ref constant) => Linear::constant(constant.enclosure()).into(),
                Step::Negate => pop(&mut stack).map(|x| x.times(-Interval::ONE)),
                Step::Not => pop(&mut stack).map(|x| negation(self.truth(x))),
                Step::Apply(function) => {
                    let mut operand = pop(&mut stack);
                    if is_optional {
                        self.guard_argument(function, &mut operand);
                    }
                    operand.map(|x| self.apply(function, x))
                }
                Step::Combine(operator) => {
                    let (mut right, mut left) = (pop(&mut stack), pop(&mut stack));
                    if is_optional {
                        self.guard_operands(operator, &mut left, &mut right);
                    }
                    left.conditions.append(&mut right.conditions);
                    let result = left.map(|left| self.combine(operator, left, right.value));
                    match operator.relation() {
                        Some(_) => self.with_conditions(result).into(),
                        None => result,
                    }
                }
            };
            stack.push(value);
        }
        pop(&mut stack).value
    }

    fn combine(&mut self, operator: Operator, mut a: Linear, mut b: Linear) -> Linear {
        use Operator::*;
        if operator.is_connective() {
            (a, b) = (self.truth(a), self.truth(b));
        }
        match operator {
            Add => a.plus(b),
            Subtract => a.minus(b),
            Multiply => self.multiply(a.collected(), b.collected()),
            Divide => self.divide(a.collected(), b.collected()),
            Power => self.raise(a, b.collected()),
            Min | And => self.binary(Node::Min, a, b),
            Max | Or => self.binary(Node::Max, a, b),
            Nand => negation(self.binary(Node::Min, a, b)),
            Nor => negation(self.binary(Node::Max, a, b)),
            Equal | Within => self.test(Sign::Zero, a.minus(b)),
            NotEqual | Xor => self.test(Sign::NonZero, a.minus(b)),
            Less => self.test(Sign::Negative, a.minus(b)),
            LessEqual | Implies => self.test(Sign::NonPositive, a.minus(b)),
            Greater => self.test(Sign::Negative, b.minus(a)),
            GreaterEqual => self.test(Sign::NonPositive, b.minus(a)),
        }
    }

    fn multiply(&mut self, a: Linear, b: Linear) -> Linear {
        if let Some(factor) = a.as_constant() {
            return self.scale(b, factor);
        }
        if let Some(factor) = b.as_constant() {
            return self.scale(a, factor);
        }
        let ((a_factor, a), (b_factor, b)) = (self.factored(a), self.factored(b));
        let as_power = |node: NodeId| match self.graph.nodes[node.index()] {
            Node::Power(base, exponent @ 1..=512) => (base, exponent),
            _ => (node, 1),
        };
        let (first, second) = (a.min(b), a.max(b));
        let node = match (as_power(a), as_power(b)) {
            _ if self.graph.nodes[second.index()] == Node::Apply(Function::Log, first) => {
                Node::Apply(Function::Entropy, first)
            }
            ((base, m), (other, n)) if base == other => Node::Power(base, m + n),
            _ => Node::Product(first, second),
        };
        Linear::multiple(a_factor * b_factor, self.intern(node))
    }

    /// Multiplying out a factor that is not a float would count its error once for each term.
    fn scale(&mut self, sum: Linear, factor: Interval) -> Linear {
        if factor.is_point() || sum.terms.is_empty() {
            return sum.times(factor);
        }
        let (coefficient, node) = self.factored(sum);
        Linear::multiple(factor * coefficient, node)
    }

    /// A constant divisor becomes a factor only where that is exact, so that 6/3 is exactly 2.
    fn divide(&mut self, a: Linear, b: Linear) -> Linear {
        if let Some(divisor) = b.as_constant().filter(|divisor| !divisor.contains(0.0)) {
            if let Some(quotient) = a.as_constant().and_then(|a| a.divide(divisor)) {
                return Linear::constant(quotient);
            }
            if let Some(inverse) = Interval::ONE.divide(divisor).filter(|x| x.is_point()) {
                return a.times(inverse);
            }
            if let [term] = a.terms[..]
                && self.max_polynomial_degree > 0
                && matches!(self.graph.nodes[term.node.index()], Node::Power(..))
                && let Some(inverse) = Interval::ONE.divide(divisor)
            {
                return self.scale(a, inverse);
            }
        }
        self.binary(Node::Quotient, a, b)
    }

    fn raise(&mut self, base: Linear, exponent: Linear) -> Linear {
        match exponent.as_constant().and_then(Interval::as_exponent) {
            Some(1) => base,
            Some(n) => self.unary(base, |base| Node::Power(base, n)),
            None => self.binary(Node::Exponential, base, exponent),
        }
    }

    fn apply(&mut self, function: Function, operand: Linear) -> Linear {
        self.unary(operand, |operand| Node::Apply(function, operand))
    }

    fn truth(&mut self, operand: Linear) -> Linear {
        self.apply(Function::Truth, operand)
    }

    fn test(&mut self, sign: Sign, difference: Linear) -> Linear {
        let operand = self.node_of(difference);
        Linear::of(self.intern(Node::Test(sign, operand)))
    }

    fn unary(&mut self, operand: Linear, node: impl Fn(NodeId) -> Node) -> Linear {
        let operand = operand.collected();
        let constant = operand
            .as_constant()
            .and_then(|x| fold(&node(NodeId(0)), &[x]));
        constant.unwrap_or_else(|| {
            let operand = self.node_of(operand);
            Linear::of(self.intern(node(operand)))
        })
    }

    fn binary(&mut self, node: fn(NodeId, NodeId) -> Node, a: Linear, b: Linear) -> Linear {
        let constants = a.as_constant().zip(b.as_constant());
        let constant = constants.and_then(|(a, b)| fold(&node(NodeId(0), NodeId(1)), &[a, b]));
        constant.unwrap_or_else(|| {
            let (a, b) = (self.node_of(a), self.node_of(b));
            Linear::of(self.intern(node(a, b)))
        })
    }

    /// A collected sum as a multiple of one node.
    fn factored(&mut self, sum: Linear) -> (Interval, NodeId) {
        match sum.terms[..] {
            [term] if sum.constant == Interval::ZERO => (term.coefficient.0, term.node),
            _ => (Interval::ONE, self.node_of(sum)),
        }
    }

    fn node_of(&mut self, sum: Linear) -> NodeId {
        let Linear { constant, terms } = self.with_polynomials(sum.collected());
        match terms[..] {
            [term] if constant == Interval::ZERO && term.coefficient.0 == Interval::ONE => {
                term.node
            }
            _ => self.intern(Node::Sum(Coefficient(constant), terms.into())),
        }
    }

    fn intern(&mut self, node: Node) -> NodeId {
        let hash = FxBuildHasher.hash_one(&node);
        if let Some(&id) = self.by_hash.get(&hash)
            && self.graph.nodes[id.index()] == node
        {
            return id;
        }
        let id = NodeId(self.graph.nodes.len() as u32);
        self.graph.integral.push(self.is_integral(&node));
        self.graph.nodes.push(node);
        self.by_hash.insert(hash, id);
        id
    }

    fn is_integral(&self, node: &Node) -> bool {
        let keeps_integers = match node {
            Node::Test(..) | Node::Apply(Function::Truth, _) => return true,
            Node::Sum(constant, terms) => {
                constant.0.is_integer() && terms.iter().all(|term| term.coefficient.0.is_integer())
            }
            Node::Polynomial(_, of) => of.coefficients.iter().all(|each| each.is_integer()),
            Node::Product(..) | Node::Min(..) | Node::Max(..) => true,
            Node::Power(_, 0..) | Node::Apply(Function::Abs, _) => true,
            _ => false,
        };
        let is_integral = |id: NodeId| self.graph.integral[id.index()];
        keeps_integers && node.operands().into_iter().all(is_integral)
    }
}

fn negation(truth: Linear) -> Linear {
    Linear::constant(Interval::ONE).minus(truth)
}

/// The value of a node on constant operands, where it certainly has one.
fn fold(node: &Node, operands: &[Interval]) -> Option<Linear> {
    node.image(operands)
        .filter(|_| node.is_defined(operands))
        .map(Linear::constant)
}
