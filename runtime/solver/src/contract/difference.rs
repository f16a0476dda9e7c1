//! The differences of two reals that a constraint bounds. The store looks among them for cycles
//! that cannot hold.

use super::Graph;
use super::node::{Node, Sign};
use crate::model::Var;

/// `lesser <= greater + slack`, or `<` where it is strict.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Difference {
    pub lesser: Var,
    pub greater: Var,
    pub slack: f64,
    pub is_strict: bool,
}

impl Difference {
    /// The differences that a graph over `vars` requires unconditionally.
    pub fn all_of(graph: &Graph, vars: &[Var]) -> Vec<Difference> {
        let mut found = Vec::new();
        for requirement in &graph.requirements {
            if let Node::Test(sign, operand) = graph.nodes[requirement.index()]
                && let Node::Sum(constant, terms) = &graph.nodes[operand.index()]
                && let [a, b] = terms[..]
                && let (Some(&x), Some(&y)) = (vars.get(a.node.index()), vars.get(b.node.index()))
                && a.coefficient.0.is_point()
                && a.coefficient.0 == -b.coefficient.0
                && let Some(offset) = constant.0.divide(a.coefficient.0.abs())
                && !matches!(sign, Sign::NonZero | Sign::Whole)
            {
                let is_ascending = a.coefficient.0.lo > 0.0;
                let (x, y) = if is_ascending { (x, y) } else { (y, x) };
                let difference = |lesser, greater, slack| Difference {
                    lesser,
                    greater,
                    slack,
                    is_strict: sign == Sign::Negative,
                };
                found.push(difference(x, y, -offset.lo));
                if sign == Sign::Zero {
                    found.push(difference(y, x, offset.hi));
                }
            }
        }
        found
    }
}
