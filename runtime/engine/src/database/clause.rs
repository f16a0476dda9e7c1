//! A stored clause.

use std::cell::Cell;

use super::{ModuleId, ProcedureId};
use crate::code::Address;
use crate::term::{Head, Key};
use crate::{Place, Record};

/// Counts the erasures so far. A call sees the clauses that were alive when it began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Generation(pub u64);

impl Generation {
    pub const NEVER: Generation = Generation(u64::MAX);
}

/// How a clause runs.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    /// From its record, as it has this many times.
    Interpreted(u32),
    Compiled {
        code: Address,
        /// Whether it calls nothing before a cut, and keeps its arguments until then.
        commits_early: bool,
    },
    /// From its record, because it is beyond the compiler's limits.
    TooComplex,
}

pub struct Clause {
    /// `Head :- Body` for a rule, and the head alone for a fact.
    pub record: Record,
    pub is_rule: bool,
    /// `Head :- Body` as it was written, where `record` is the expansion of its subscripts and
    /// comprehensions.
    pub(crate) written: Option<Box<Record>>,
    pub procedure: ProcedureId,
    /// Where the goals of the body are looked up.
    pub module: ModuleId,
    pub place: Option<Place>,
    pub(crate) arity: u16,
    /// Clauses are tried in increasing order of this.
    pub(crate) rank: i64,
    pub(crate) erased: Cell<Generation>,
    pub(crate) form: Cell<Form>,
}

impl Clause {
    pub fn is_erased(&self) -> bool {
        self.erased.get() != Generation::NEVER
    }

    #[inline]
    pub(crate) fn head(&self) -> Head<'_> {
        self.record.head(self.is_rule, self.arity.into())
    }

    #[inline]
    pub(crate) fn key(&self, argument: usize) -> Option<Key> {
        self.head().argument_key(argument)
    }
}
