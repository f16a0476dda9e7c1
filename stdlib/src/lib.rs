//! Every predicate that a Tauten program can call, by topic. Some are written in Rust, and the
//! others in the `.clp` files of `library/`, each of which is read when it is first needed.

#[macro_use]
mod builtin;

mod arithmetic;
mod attributes;
mod bdd;
mod catalogue;
mod comparison;
mod control;
mod copying;
mod csv;
mod database;
mod fd;
mod files;
mod flags;
mod globals;
mod host;
mod lambda;
mod library;
mod lists;
mod load;
mod messages;
mod observe;
mod permissions;
mod predicates;
mod real;
mod residual;
mod sets;
mod sorting;
mod stream;
mod syntax;
mod terms;
mod text;
mod time;
mod write;

pub use catalogue::{Entry, catalogue, indicator};
pub use fd::progress::ProgressLine;
pub use flags::set_flag;
pub use host::{Host, Problem, Report, Severity, set_host};
pub use load::files::consult_file;
pub use load::{Source, consult_text, has_run_goal, site, take_main_goal};
pub use messages::{describe, shown};
pub use permissions::Restrictions;
pub use real::decimal::certain_digits;
pub use stream::Console;
pub use syntax::{Parsed, operators};
use tauten_engine::Machine;
pub use time::Alarm;
pub use write::{Cycle, Style, cut_cycles, text_of, variable_name};

/// The builtins of each topic.
const TOPICS: &[(&str, &[builtin::Builtin])] = &[
    ("arithmetic", arithmetic::BUILTINS),
    ("booleans", bdd::predicates::BUILTINS),
    ("control", control::BUILTINS),
    ("coroutines", attributes::BUILTINS),
    ("csv", csv::BUILTINS),
    ("database", database::BUILTINS),
    ("database", globals::BUILTINS),
    ("database", predicates::BUILTINS),
    ("explaining", observe::BUILTINS),
    ("explaining", observe::derivation::BUILTINS),
    ("files", files::BUILTINS),
    ("globals", fd::globals::BUILTINS),
    ("grammars", load::grammar::BUILTINS),
    ("integers", fd::domains::BUILTINS),
    ("integers", fd::arithmetic::BUILTINS),
    ("integers", fd::logic::BUILTINS),
    ("labeling", fd::labeling::BUILTINS),
    ("lambdas", lambda::BUILTINS),
    ("lists", lists::BUILTINS),
    ("loading", load::directives::BUILTINS),
    ("loading", load::files::BUILTINS),
    ("messages", messages::BUILTINS),
    ("reals", real::intervals::BUILTINS),
    ("reals", real::expression::BUILTINS),
    ("reals", real::search::BUILTINS),
    ("solutions", sets::BUILTINS),
    ("sorting", sorting::BUILTINS),
    ("streams", stream::opening::BUILTINS),
    ("streams", stream::reading::BUILTINS),
    ("streams", stream::writing::BUILTINS),
    ("system", flags::BUILTINS),
    ("system", time::BUILTINS),
    ("terms", comparison::BUILTINS),
    ("terms", copying::BUILTINS),
    ("terms", syntax::BUILTINS),
    ("terms", terms::BUILTINS),
    ("text", text::atoms::BUILTINS),
    ("text", text::characters::BUILTINS),
    ("text", text::parts::BUILTINS),
    ("text", text::strings::BUILTINS),
    ("writing", write::format::BUILTINS),
    ("writing", write::predicates::BUILTINS),
];

/// A machine that knows the whole library.
pub fn new_machine() -> Machine {
    let mut machine = Machine::new(library::load);
    machine.state::<time::Clocks>();
    builtin::define_all(&mut machine);
    library::announce_all(&mut machine);
    machine
}
