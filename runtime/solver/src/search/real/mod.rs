//! Searches over the reals, which prove what they find.
//!
//! In the store, each constraint is one propagator that sweeps its own expression graph. [`Roots`]
//! and [`Optimisation`] copy the constraints that their variables reach into one shared graph, and
//! add shaving and Newton's method. [`Bisection`] and [`shave`] work on the store itself.

mod bisection;
mod cache;
mod cell;
mod cluster;
mod consistency;
mod convexity;
mod feasibility;
mod gradient;
mod integers;
mod matrix;
mod objective;
mod optimisation;
mod proof;
mod pruner;
mod solve;
mod squares;
mod system;
#[cfg(test)]
mod tests;
mod threads;

use std::sync::atomic::{AtomicBool, Ordering};

pub use bisection::Bisection;
pub use consistency::shave;
pub use optimisation::{Optimisation, Optimum};
pub use solve::{Answer, Proof, Roots, narrow_by_newton};

/// The interrupt flag was set. A search can go on from where it stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interrupted;

fn poll(interrupt: &AtomicBool) -> Result<(), Interrupted> {
    if interrupt.load(Ordering::Relaxed) {
        Err(Interrupted)
    } else {
        Ok(())
    }
}
