//! Every predicate that a Tauten program can call, by topic. Some are written in Rust, and the
//! others in the `.clp` files of `library/`, each of which is read when it is first needed.

#[macro_use]
mod registry;

mod bdd;
mod chr;
mod collections;
mod control;
mod data;
mod database;
mod fd;
mod linear;
mod load;
mod modelling;
mod observe;
mod real;
mod stream;
mod system;
mod tabling;
mod terms;
mod text;
mod write;

pub use chr::has_chr_constraints;
pub use fd::progress::ProgressLine;
pub use load::dialect::Dialect;
pub use load::files::consult_file;
pub use load::syntax::{Parsed, operators};
pub use load::{Source, consult_text, has_run_goal, site, take_main_goal};
pub use modelling::arrays::cell_names;
pub use modelling::expansion::expand_query;
pub use real::decimal::certain_digits;
pub use registry::catalogue::{Entry, catalogue, indicator};
pub use stream::Console;
pub use system::flags::{set_flag, shard_reads};
pub use system::host::{Host, Problem, Report, Severity, Unproved, set_host};
pub use system::messages::{describe, shown};
pub use system::permissions::Restrictions;
pub use system::time::Alarm;
use tauten_engine::Machine;
pub use write::{Cycle, Style, cut_cycles, text_of, variable_name};

/// The builtins of each topic.
const TOPICS: &[(&str, &[registry::builtin::Builtin])] = &[
    ("arithmetic", terms::arithmetic::BUILTINS),
    ("booleans", bdd::predicates::BUILTINS),
    ("chr", chr::BUILTINS),
    ("control", control::calls::BUILTINS),
    ("coroutines", terms::attributes::BUILTINS),
    ("csv", data::csv::reading::BUILTINS),
    ("csv", data::csv::table::BUILTINS),
    ("csv", data::csv::writing::BUILTINS),
    ("csv", data::csv::matrix::BUILTINS),
    ("database", database::clauses::BUILTINS),
    ("database", database::global_variables::BUILTINS),
    ("database", database::predicates::BUILTINS),
    ("dates", data::dates::BUILTINS),
    ("dates", data::times::BUILTINS),
    ("explaining", observe::BUILTINS),
    ("explaining", observe::derivation::BUILTINS),
    ("files", system::files::BUILTINS),
    ("global_constraints", fd::global_constraints::BUILTINS),
    ("grammars", load::grammar::BUILTINS),
    ("integers", fd::domains::BUILTINS),
    ("integers", fd::arithmetic::BUILTINS),
    ("integers", fd::logic::BUILTINS),
    ("json", data::json::BUILTINS),
    ("json", data::json_writing::BUILTINS),
    ("labeling", fd::labeling::BUILTINS),
    ("labeling", fd::labeling::branch_and_bound::BUILTINS),
    ("lambdas", control::lambda::BUILTINS),
    ("lambdas", control::renaming::BUILTINS),
    ("linear", linear::BUILTINS),
    ("lists", collections::lists::BUILTINS),
    ("loading", load::dialect::BUILTINS),
    ("loading", load::directives::BUILTINS),
    ("loading", load::files::BUILTINS),
    ("messages", system::messages::BUILTINS),
    ("modelling", modelling::arrays::BUILTINS),
    ("modelling", modelling::comprehension::BUILTINS),
    ("modelling", modelling::shown_goals::BUILTINS),
    ("modelling", modelling::subscript::BUILTINS),
    ("modelling", modelling::variables::BUILTINS),
    ("reals", real::intervals::BUILTINS),
    ("reals", real::expression::BUILTINS),
    ("reals", real::search::BUILTINS),
    ("regex", text::regex::BUILTINS),
    ("solutions", collections::sets::BUILTINS),
    ("sorting", collections::sorting::BUILTINS),
    ("streams", stream::opening::BUILTINS),
    ("streams", stream::reading::BUILTINS),
    ("streams", stream::writing::BUILTINS),
    ("system", system::flags::BUILTINS),
    ("system", system::time::BUILTINS),
    ("tables", data::numbers::BUILTINS),
    ("tabling", tabling::BUILTINS),
    ("system", system::warnings::BUILTINS),
    ("terms", terms::comparison::BUILTINS),
    ("terms", terms::copying::BUILTINS),
    ("terms", load::syntax::BUILTINS),
    ("terms", terms::structure::BUILTINS),
    ("text", text::atoms::BUILTINS),
    ("text", text::characters::BUILTINS),
    ("text", text::parts::BUILTINS),
    ("text", text::strings::BUILTINS),
    ("writing", write::format::BUILTINS),
    ("writing", write::predicates::BUILTINS),
];

/// A machine that knows the whole library.
pub fn new_machine() -> Machine {
    let mut machine = Machine::new(registry::library::load, modelling::expansion::expand_clause);
    machine.state::<system::time::Clocks>();
    registry::builtin::define_all(&mut machine);
    registry::library::announce_all(&mut machine);
    modelling::prepare(&mut machine.database);
    machine
}
