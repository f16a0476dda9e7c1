//! The Prolog under Tauten: terms, the clause compiler, the SLD machine, the database and the
//! garbage collector. It defines the control constructs, and leaves every other predicate to a
//! library.

mod arithmetic;
mod code;
mod compile;
mod database;
mod exception;
mod machine;
mod term;
mod unchecked;

pub use arithmetic::{Comparison, Number, arithmetic_functions};
pub use code::{Place, Site, SourceId};
pub use compile::NOTATION_PREFIX;
pub use database::{
    BuiltinFn, Candidates, Clause, Database, End, Module, ModuleId, Procedure, ProcedureId, Role,
    Traits,
};
pub use exception::{Cause, Exception, Result, Solved};
pub use machine::{
    Attempt, Branch, ClauseParts, Continuation, Diversion, Machine, OBSERVED_MODULE, Query, Round,
    Signals, Statistics, TermCopy, Trial,
};
pub use term::{
    Array, Atom, Build, Compound, Functor, Heap, ListCursor, QuotedAs, Quotes, Record, Term,
    TypeTest, View,
};
