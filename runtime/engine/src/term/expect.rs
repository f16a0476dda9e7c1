//! Reads the arguments of builtins, raising the ISO error where one is of the wrong kind.

use tauten_solver::Int;

use super::{Atom, Compound, Heap, Term, View};
use crate::{Exception, Number, Result};

impl Heap {
    /// The error for a term that should have been of type `expected`.
    #[cold]
    pub fn mismatch(&self, expected: &'static str, term: Term) -> Exception {
        if self.resolve(term).is_variable() {
            Exception::instantiation()
        } else {
            Exception::type_error(expected, term)
        }
    }

    pub fn expect_atom(&self, term: Term) -> Result<Atom> {
        self.resolve(term)
            .as_atom()
            .ok_or_else(|| self.mismatch("atom", term))
    }

    pub fn expect_number(&self, term: Term) -> Result<Number> {
        self.number(term)
            .ok_or_else(|| self.mismatch("number", term))
    }

    /// An integer of any size.
    pub fn expect_int(&self, term: Term) -> Result<Int> {
        self.int(term).ok_or_else(|| self.mismatch("integer", term))
    }

    /// An integer that fits in 64 bits.
    #[inline]
    pub fn expect_integer(&self, term: Term) -> Result<i64> {
        match self.number(term) {
            Some(Number::Small(value)) => Ok(value),
            Some(Number::Big(_)) => Err(Exception::representation("int64_t")),
            _ => Err(self.mismatch("integer", term)),
        }
    }

    /// An integer that is not negative.
    pub fn expect_count(&self, term: Term) -> Result<usize> {
        usize::try_from(self.expect_integer(term)?)
            .map_err(|_| Exception::type_error("not_less_than_zero", term))
    }

    pub fn expect_bool(&self, term: Term) -> Result<bool> {
        match self.view(term) {
            View::Atom(atom) if matches!(atom.text(), "true" | "on") => Ok(true),
            View::Atom(atom) if matches!(atom.text(), "false" | "off") => Ok(false),
            _ => Err(self.mismatch("bool", term)),
        }
    }

    pub fn expect_compound(&self, term: Term) -> Result<Compound> {
        self.as_compound(term)
            .ok_or_else(|| self.mismatch("compound", term))
    }

    /// The resolved arguments of a compound that has exactly `N`.
    pub fn expect_arguments<const N: usize>(&self, term: Term) -> Result<[Term; N]> {
        match self.expect_compound(term)? {
            found if found.functor.arity() == N => Ok(self.unpack(found)),
            _ => Err(Exception::domain("compound_of_this_arity", term)),
        }
    }

    #[inline]
    pub fn expect_callable(&self, term: Term) -> Result<Compound> {
        self.as_callable(term)
            .ok_or_else(|| self.mismatch("callable", term))
    }

    /// The resolved elements of a proper list.
    pub fn expect_list(&self, list: Term) -> Result<Vec<Term>> {
        match self.list_parts(list) {
            (elements, Term::NIL) => Ok(elements),
            (_, tail) if tail.is_variable() => Err(Exception::instantiation()),
            _ => Err(Exception::type_error("list", list)),
        }
    }

    pub fn expect_acyclic(&self, term: Term) -> Result<()> {
        if self.is_acyclic(term) {
            Ok(())
        } else {
            Err(Exception::representation("acyclic_term"))
        }
    }
}
