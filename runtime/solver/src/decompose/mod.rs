//! Turns a typed formula into constraints: Zoeteweij's approach 3c for arithmetic, and Apt's simple
//! constraints for the connectives. Nothing here recurses over the formula.

mod arithmetic;
mod builder;
mod logic;
mod subterm;
#[cfg(test)]
mod tests;

pub(crate) use arithmetic::require_comparison;
pub use builder::ProblemBuilder;
pub(crate) use logic::require_formula;
