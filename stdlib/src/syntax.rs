//! The settings that decide how text is read.

use tauten_engine::Quotes;
use tauten_lang::Operators;

/// A state of the machine. op/3 and the flags change it, for all modules alike.
#[derive(Default)]
pub(crate) struct Syntax {
    pub operators: Operators,
    pub quotes: Quotes,
}
