//! Constraints over integers, Booleans and reals: domains, propagators and search. Knows nothing of terms.
//!
//! A [`Solver`] holds the current [`Store`], a persistent value. Constraints arrive as a typed
//! [`Formula`], are decomposed into propagators, and narrow the domains until nothing changes. A
//! [`Search`] then enumerates solutions, in a dense copy of the store wherever that pays.

mod agenda;
mod decompose;
mod dense;
mod domain;
#[cfg(test)]
mod harness;
mod int;
mod interval;
mod number;
mod propagators;
pub mod real;
mod search;
mod space;
mod store;

pub use decompose::{Connective, Expr, Formula, Global, NodeId, Operation, Polynomials, Relation};
pub use domain::Domain;
pub use int::Int;
pub use propagators::{BitFunction, Rows, Task};
pub use search::{
    Branching, Direction, Event, Objective, Order, Representation, Search, SearchError, Selection,
    Shard, Statistics, Strategy,
};
pub use space::{Failure, Outcome, Var};
pub use store::{Happening, Origin, Profile, Solver, Store, Tally, Values};
