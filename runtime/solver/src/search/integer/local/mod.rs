//! Constraint-based local search. Every variable has a value, and moves change a few of them, first
//! to repair violated constraints and then to lower the cost. It proves nothing.
//!
//! `network` orders the invariants so that most variables follow from a few, the inputs.
//! `assignment` keeps their values up to date, `moves` proposes changes, and `annealing` accepts or
//! rejects them.

mod annealing;
mod assignment;
mod moves;
mod network;

mod ordering;
#[cfg(test)]
mod tests;

pub(super) use annealing::Annealing;
pub(super) use network::Network;
