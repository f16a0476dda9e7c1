//! Arrays, and the aggregates over arrays and lists that all kinds of arithmetic share.

use super::{Atom, Functor, Heap, Term};
use crate::{Exception, Result};

/// The parts of `array(Axes, Rows)`, such as `array([keys(a,b), 1..2], rows(row(1,2), row(3,4)))`.
#[derive(Clone, Copy)]
pub struct Array {
    /// A list with `Low..High` or `keys(...)` for each dimension.
    pub axes: Term,
    /// Compounds that are nested as deep as there are axes.
    pub rows: Term,
}

impl Heap {
    #[inline]
    pub fn as_array(&self, term: Term) -> Option<Array> {
        let [axes, rows] = self.arguments_of(term, Functor::new(Atom::ARRAY, 2))?;
        let has_rows = rows != Term::NIL && self.as_callable(rows)?.functor != Functor::LIST;
        (has_rows && self.as_compound(axes)?.functor == Functor::LIST)
            .then_some(Array { axes, rows })
    }

    /// The resolved arguments of each of `rows`, one row after another.
    fn entries(&self, rows: &[Term]) -> Vec<Term> {
        let rows = rows.iter().filter_map(|&row| self.as_compound(row));
        rows.flat_map(|row| self.arguments(row))
            .map(|&entry| self.resolve(entry))
            .collect()
    }

    /// The resolved cells, row by row.
    pub fn array_cells(&self, array: Array) -> Vec<Term> {
        let rank = self.list_length(array.axes).0;
        (0..rank).fold(vec![array.rows], |rows, _| self.entries(&rows))
    }

    /// The cells in lists that are nested as the rows are.
    pub fn nested_lists(&mut self, array: Array) -> Term {
        let mut levels = vec![vec![array.rows]];
        for level in 0..self.list_length(array.axes).0 {
            levels.push(self.entries(&levels[level]));
        }
        let mut entries = levels.pop().unwrap_or_default();
        for rows in levels.into_iter().rev() {
            let mut rest = &entries[..];
            let as_list = |row| {
                let length = self.as_compound(row).map_or(0, |row| row.functor.arity());
                self.list(rest.split_off(..length).unwrap_or_default())
            };
            entries = rows.into_iter().map(as_list).collect();
        }
        entries[0]
    }

    fn is_collection(&self, term: Term) -> bool {
        let is_list = |found: super::Compound| found.functor == Functor::LIST;
        term == Term::NIL
            || self.as_compound(term).is_some_and(is_list)
            || self.as_array(term).is_some()
    }

    /// The resolved items of a list or an array, and of those within it. Another term has `None`.
    pub fn flattened(&self, collection: Term) -> Result<Option<Vec<Term>>> {
        let members = |term| match self.as_array(term) {
            Some(array) => Ok(self.array_cells(array)),
            None => self.expect_list(term),
        };
        if !self.is_collection(self.resolve(collection)) {
            return Ok(None);
        }
        let mut pending = members(collection)?;
        if !pending.iter().any(|&term| self.is_collection(term)) {
            return Ok(Some(pending));
        }
        self.expect_acyclic(collection)?;
        pending.reverse();
        let mut items = Vec::new();
        while let Some(term) = pending.pop() {
            if self.is_collection(term) {
                pending.extend(members(term)?.into_iter().rev());
            } else {
                items.push(term);
            }
        }
        Ok(Some(items))
    }

    /// The expression of binary operations that `sum(Items)`, `min(Items)` or `max(Items)` means.
    pub fn unfold_aggregate(&mut self, term: Term) -> Result<Option<Term>> {
        let Some(found) = self.as_compound(term) else {
            return Ok(None);
        };
        let operation = match found.functor.spelling() {
            ("sum", 1) => Atom::PLUS,
            ("min" | "max", 1) => found.functor.name(),
            _ => return Ok(None),
        };
        let Some(items) = self.flattened(self.argument(found, 0))? else {
            return Ok(None);
        };
        let combine = |left, right| self.compound(operation, &[left, right]);
        match items.into_iter().reduce(combine) {
            None if operation == Atom::PLUS => Ok(Some(Term::index(0))),
            None => Err(Exception::domain("non_empty_list", Term::NIL)
                .because(format!("{}/1 needs at least one item", operation.text()))),
            unfolded => Ok(unfolded),
        }
    }
}
