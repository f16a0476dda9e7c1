//! Constraints over integers, Booleans and reals: domains, propagators and search. Knows nothing of terms.
//!
//! A [`Solver`] holds the current [`Store`], a persistent value. Constraints arrive as a typed
//! [`Formula`], are decomposed into propagators, and narrow the domains until nothing changes. A
//! [`Search`] then enumerates solutions, in a dense copy of the store wherever that pays.
//!
//! The modules are layers, and each uses only those before it: `number`, `model`, `contract`,
//! `linear`, `propagators`, `decompose`, `store`, `dense` and `learning`, `search`.

mod contract;
mod decompose;
mod dense;
#[cfg(test)]
mod harness;
mod learning;
mod linear;
mod model;
mod number;
mod parameters;
mod propagators;
mod search;
mod store;

pub use decompose::Global;
pub use model::formula::{Connective, Expr, Formula, NodeId, Operation, Relation};
pub use model::polynomial::Polynomials;
pub use model::{BitFunction, Failure, Literal, Origin, Outcome, Var};
pub use number::{Domain, Int, Rational};
pub use parameters::{Parameter, Parameters};
pub use propagators::{Rows, Task};
pub use search::integer::{
    Branching, Candidate, Choice, Decision, Direction, Event, Heuristic, Learning, Objective,
    Order, Phase, Representation, Restarts, Search, SearchError, Selection, Shard, Statistics,
    Strategy, find_core,
};
pub use store::{Binding, Fragment, Happening, Profile, Solver, Store, Tally, Values};

/// Linear constraints over the rationals, decided in exact arithmetic.
pub mod exact {
    pub use crate::linear::exact::{Arithmetic, Form, Halt, Minimum, Pause, Side, Tableau};
}

/// Real numbers as intervals with guaranteed bounds, and searches that prove what they find.
pub mod real {
    pub use crate::model::real_expression::{Expression, Operator, Step};
    pub use crate::number::real::{Constant, Function, Interval, Precision};
    pub use crate::search::real::{
        Answer, Bisection, Interrupted, Optimisation, Optimum, Proof, Roots, narrow_by_newton,
        shave,
    };
}
