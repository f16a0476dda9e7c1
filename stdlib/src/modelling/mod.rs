//! Arrays, subscripts and comprehensions. The predicates that state and solve a model with them are
//! in `library/modelling`.

pub(crate) mod arrays;
pub(crate) mod comprehension;
pub(crate) mod expansion;
mod goal_arguments;
mod list_arguments;
mod lookup;
mod ranges;
pub(crate) mod shown_goals;
pub(crate) mod subscript;
pub(crate) mod variables;

use tauten_engine::{Database, ModuleId, OBSERVED_MODULE};

pub(crate) fn prepare(database: &mut Database) {
    list_arguments::declare_all(database);
    let observed = database.module_named(OBSERVED_MODULE.into());
    database.module_mut(observed).parent = Some(ModuleId::SYSTEM);
}
