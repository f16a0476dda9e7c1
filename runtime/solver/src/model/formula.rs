//! Constraints as the solver receives them. Both forms are flat, so their depth costs no stack.

use smallvec::SmallVec;

use crate::model::{BitFunction, Var};
use crate::number::{Domain, Int};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Relation {
    /// Whether the relation holds between two values that compare as `ordering`.
    pub fn holds(self, ordering: std::cmp::Ordering) -> bool {
        match self {
            Relation::Equal => ordering.is_eq(),
            Relation::NotEqual => ordering.is_ne(),
            Relation::Less => ordering.is_lt(),
            Relation::LessEqual => ordering.is_le(),
            Relation::Greater => ordering.is_gt(),
            Relation::GreaterEqual => ordering.is_ge(),
        }
    }

    pub fn negated(self) -> Relation {
        match self {
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
            Relation::Less => Relation::GreaterEqual,
            Relation::LessEqual => Relation::Greater,
            Relation::Greater => Relation::LessEqual,
            Relation::GreaterEqual => Relation::Less,
        }
    }
}

/// A function on integers. `Negate`, `Absolute` and the counts of bits take one operand, and
/// the others two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Negate,
    Absolute,
    Add,
    Subtract,
    Multiply,
    /// Undefined for a negative exponent, unless the base is 1 or -1.
    Power,
    /// Rounds towards zero. It and the next three are undefined for a divisor of 0.
    Quotient,
    Remainder,
    FlooredQuotient,
    Modulo,
    /// Undefined also where the division leaves a remainder.
    ExactQuotient,
    Minimum,
    Maximum,
    /// A negative distance shifts to the right, rounding down.
    ShiftLeft,
    Bits(BitFunction),
}

impl Operation {
    pub(crate) fn is_partial(self) -> bool {
        use Operation::*;
        matches!(
            self,
            Power | Quotient | Remainder | FlooredQuotient | Modulo | ExactQuotient
        )
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    Constant(Int),
    Variable(Var),
    Apply(Operation),
}

/// An integer expression, built in postfix order: the operands, then the operation.
#[derive(Clone, Debug, Default)]
pub struct Expr {
    pub(crate) steps: SmallVec<[Step; 4]>,
}

impl Expr {
    pub fn push_constant(&mut self, value: Int) {
        self.steps.push(Step::Constant(value));
    }

    pub fn push_variable(&mut self, var: Var) {
        self.steps.push(Step::Variable(var));
    }

    pub fn push_operation(&mut self, operation: Operation) {
        self.steps.push(Step::Apply(operation));
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Expr {
        let mut expr = Expr::default();
        expr.push_variable(var);
        expr
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Xor,
    Implies,
    Equivalent,
}

/// A part of a [`Formula`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId {
    pub(crate) index: usize,
    pub(crate) positive: bool,
}

impl std::ops::Not for NodeId {
    type Output = NodeId;

    fn not(self) -> NodeId {
        NodeId {
            index: self.index,
            positive: !self.positive,
        }
    }
}

pub(crate) enum Node {
    True,
    Boolean(Var),
    Member(Var, Domain),
    Compare(Box<(Expr, Relation, Expr)>),
    Or(NodeId, NodeId),
    Xor(NodeId, NodeId),
}

/// Constraints joined by Boolean connectives, built from the leaves up. A comparison in which a
/// function is undefined is false.
#[derive(Default)]
pub struct Formula {
    pub(crate) nodes: Vec<Node>,
}

impl Formula {
    pub fn constant(&mut self, truth: bool) -> NodeId {
        let node = self.push(Node::True);
        if truth { node } else { !node }
    }

    /// A variable that is 0 or 1.
    pub fn boolean(&mut self, var: Var) -> NodeId {
        self.push(Node::Boolean(var))
    }

    pub fn member(&mut self, var: Var, set: Domain) -> NodeId {
        self.push(Node::Member(var, set))
    }

    pub fn compare(&mut self, left: Expr, relation: Relation, right: Expr) -> NodeId {
        self.push(Node::Compare(Box::new((left, relation, right))))
    }

    pub fn connect(&mut self, left: NodeId, connective: Connective, right: NodeId) -> NodeId {
        match connective {
            Connective::And => !self.push(Node::Or(!left, !right)),
            Connective::Or => self.push(Node::Or(left, right)),
            Connective::Xor => self.push(Node::Xor(left, right)),
            Connective::Implies => self.push(Node::Or(!left, right)),
            Connective::Equivalent => !self.push(Node::Xor(left, right)),
        }
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId {
            index: self.nodes.len() - 1,
            positive: true,
        }
    }
}
