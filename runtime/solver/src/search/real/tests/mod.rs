//! Tests of the reals, with a small reader so that models can be written as text.

mod contractors;
mod model;
mod parameters;
mod propagation;
mod searches;
