//! Every predicate that a Tauten program can call, by topic. Some are written in Rust, and the
//! others in the `.clp` files of `library/`, each of which is read when it is first needed.

#[macro_use]
mod builtin;

mod arithmetic;
mod catalogue;
mod control;
mod host;
mod library;
mod lists;
mod sorting;
mod syntax;

pub use catalogue::{Entry, catalogue};
pub use host::{Host, Problem, Report, Severity, set_host};
use tauten_engine::Machine;

/// The builtins of each topic.
const TOPICS: &[(&str, &[builtin::Builtin])] = &[
    ("arithmetic", arithmetic::BUILTINS),
    ("control", control::BUILTINS),
    ("lists", lists::BUILTINS),
    ("sorting", sorting::BUILTINS),
];

/// A machine that knows the whole library.
pub fn new_machine() -> Machine {
    let mut machine = Machine::new(library::load);
    builtin::define_all(&mut machine);
    library::announce_all(&mut machine);
    machine
}
