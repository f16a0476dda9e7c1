//! What a model is made of: variables, the events on them, formulas, and the [`Space`] that holds
//! their domains.

mod comparison;
pub(crate) mod formula;
pub(crate) mod polynomial;
pub(crate) mod real_expression;
mod real_space;
mod space;
mod subterm;

pub(crate) use comparison::{Comparison, Terms};
pub(crate) use formula::{Expr, Formula, NodeId, Operation, Relation};
pub(crate) use polynomial::Monomial;
pub(crate) use real_space::{RealDomains, RealSpace};
pub(crate) use space::{Events, Space, require};
pub use space::{Failure, Literal, Outcome, Var};
pub use subterm::BitFunction;
pub(crate) use subterm::{Definition, Rounding, Subterm};

/// The caller's number for a constraint that it posted. Each propagator remembers its origin.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    serde::Serialize,
    serde::Deserialize,
)]
pub struct Origin(pub u32);
