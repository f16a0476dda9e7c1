//! Tests of the reals, with a small reader so that models can be written as text.

mod arithmetic;
mod itf1788;
mod model;
mod precise;
mod propagation;
mod searches;
