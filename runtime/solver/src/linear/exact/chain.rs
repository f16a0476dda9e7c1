//! Keeps pivoting along a chain of constraints, such as `x1 < x2 < ... < xn`, from taking cubic time.
//!
//! Each such pivot makes a column basic that is far from its own bounds, and lengthens the rows of
//! all those before it. Once that has happened often, the rows are set aside, which leaves a
//! relaxation of the problem. They are brought up to date once, at the end, by back substitution.

use crate::parameters::TableauParameters;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::column::{Column, Id};
use super::tableau::Done;
use super::{Side, Tableau};

#[derive(Default)]
pub(super) struct Chain {
    pivots: usize,
    entered: Vec<Id>,
    /// In order of removal. A row may have columns that have become basic since.
    pub aside: Vec<(Id, Rc<Column>)>,
    /// The columns that have been moved without a pivot. Each may be so once.
    pub moved: FxHashSet<Id>,
    /// The tableau before the first row was set aside.
    pub whole: Option<Tableau>,
}

impl Chain {
    pub fn is_long(&self, parameters: TableauParameters) -> bool {
        self.pivots > parameters.chain_pivots.into()
    }
}

impl Tableau {
    pub(super) fn is_off_bounds(&self, id: Id) -> bool {
        Side::BOTH
            .iter()
            .all(|&side| self.column(id).can_move(side))
    }

    /// Follows a pivot on a column that was not at a bound.
    pub(super) fn extend_chain(&mut self, chain: &mut Chain, entered: Id) {
        chain.pivots += 1;
        chain.entered.push(entered);
        if !chain.is_long(self.parameters) {
            return;
        }
        chain.whole.get_or_insert_with(|| self.clone());
        for id in chain.entered.drain(..) {
            if self.row(id).is_some_and(|row| !row.terms().is_empty()) {
                chain
                    .aside
                    .extend(self.remove(id).map(|column| (id, column)));
            }
        }
    }

    /// Puts the rows back. Some may now violate their bounds.
    pub(super) fn restore_rows(&mut self, chain: Chain) -> Done {
        for (id, column) in chain.aside.into_iter().rev() {
            let old = column.row.as_ref().expect("the column is basic");
            let row = old.substituted(|id| self.row(id).map(|row| &**row));
            row.columns()
                .for_each(|used| self.change(used).users.push_back(id));
            let value = self.value_of(&row);
            if column.violated_bound(&value).is_some() {
                self.violated.insert(id);
            }
            self.insert(
                id,
                Column {
                    value,
                    ..Column::clone(&column)
                },
            );
            self.set_row(id, Rc::new(row))?;
        }
        Ok(())
    }

    /// Puts back only the values, after which the tableau is good for reading values alone. Says
    /// whether they are within their bounds or on them.
    pub(super) fn restore_values(&mut self, chain: &Chain) -> bool {
        chain.aside.iter().rev().all(|(id, column)| {
            let old = column.row.as_ref().expect("the column is basic");
            let value = self.value_of(&old.substituted(|id| self.row(id).map(|row| &**row)));
            let is_inside = (column.each_bound())
                .all(|(side, bound)| value.standard.cmp(bound.limit()) != side.beyond());
            self.insert(
                *id,
                Column {
                    value,
                    ..Column::default()
                },
            );
            is_inside
        })
    }
}
