//! Constraints over integers, Booleans and reals: domains, propagators and search. Knows nothing of terms.
//!
//! A [`Solver`] holds the current [`Store`], a persistent value. Constraints arrive whole or as a
//! typed [`Formula`], and their propagators narrow the domains until nothing changes. A [`Search`]
//! exports the part that it reaches as a [`Problem`], and builds its working copies from that.
//!
//! The modules are layers, which `tests/layers.rs` lists.

mod constraints;
mod contract;
mod decompose;
mod dense;
#[cfg(test)]
mod harness;
mod invariants;
mod learning;
mod linear;
mod model;
mod number;
mod parameters;
mod problem;
mod propagation;
mod search;
mod store;

pub use constraints::{
    AllDifferent, Cardinality, Circuit, Clause, Constraint, Cumulative, Disjunction, Disjunctive,
    Element, Inverse, Lexicographic, Lookup, Rectangles, Rows, Subcircuit, Table, Task, ValueCount,
};
pub use decompose::ProblemBuilder;
pub use model::formula::{Connective, Expr, Formula, NodeId, Operation, Relation};
pub use model::polynomial::Polynomials;
pub use model::{BitFunction, Failure, Literal, Origin, Outcome, Var};
pub use number::{Domain, Int, Rational};
pub use parameters::{Parameter, Parameters};
pub use problem::{Direction, Entry, Objective, Problem, Violation};
pub use search::integer::{
    Branching, Candidate, Choice, Decision, Event, Heuristic, Learning, Order, Phase,
    Representation, Restarts, Search, SearchError, Selection, Shard, Statistics, Strategy,
    find_core,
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
