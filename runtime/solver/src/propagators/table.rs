//! The variables form one of the rows of a table. Domain consistent, by the bit sets of
//! Compact-Table. The live rows are worked out afresh in each run, so there is no state to restore.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Cost, Propagator, Status, rename_all};
use crate::number::Number;
use crate::space::{Events, Failure, Outcome, Space, Var, require};
use crate::{Domain, Int, Solver};

/// The rows that have one value in one column: the words of a bit set that are not zero.
type Support = Vec<(usize, u64)>;

/// Rows of integers, indexed so that many constraints can share them.
pub struct Rows {
    count: usize,
    /// For each column its values, in ascending order.
    columns: Vec<Vec<(Int, Support)>>,
}

impl Rows {
    /// Each row has `width` values.
    pub fn new(width: usize, mut rows: Vec<Vec<Int>>) -> Rows {
        rows.sort_unstable();
        rows.dedup();
        let column = |column: usize| {
            let mut supports = std::collections::BTreeMap::<Int, Support>::new();
            for (index, row) in rows.iter().enumerate() {
                let support = supports.entry(row[column].clone()).or_default();
                match support.last_mut().filter(|(word, _)| *word == index / 64) {
                    Some((_, bits)) => *bits |= 1 << (index % 64),
                    None => support.push((index / 64, 1 << (index % 64))),
                }
            }
            supports.into_iter().collect()
        };
        Rows { count: rows.len(), columns: (0..width).map(column).collect() }
    }
}

#[derive(Clone)]
pub(crate) struct Table {
    vars: Box<[Var]>,
    rows: Arc<Rows>,
    is_aliased: bool,
}

impl Table {
    pub fn new(vars: Box<[Var]>, rows: Arc<Rows>) -> Table {
        Table { vars, rows, is_aliased: false }
    }
}

impl Propagator for Table {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        self.vars.iter().for_each(|&var| on(var, Events::ANY));
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        rename_all(&mut self.vars, renamed);
    }

    fn cost(&self) -> Cost {
        if self.rows.count > 256 { Cost::Long } else { Cost::Arithmetic }
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let mut live = SmallVec::<[u64; 32]>::from_elem(u64::MAX, self.rows.count.div_ceil(64));
        for (&var, column) in self.vars.iter().zip(&self.rows.columns) {
            if space.size(var) < (column.len() as i64).into() {
                let lost = column
                    .iter()
                    .filter(|(value, _)| !space.contains(var, &S::Int::from_int(value)));
                lost.flat_map(|(_, support)| support).for_each(|&(word, bits)| live[word] &= !bits);
            }
        }
        let mut open = 0;
        for (index, (&var, column)) in self.vars.iter().zip(&self.rows.columns).enumerate() {
            // One fixed variable is enough to notice that no row is left.
            if index == 0 || !space.is_fixed(var) {
                for (value, support) in column {
                    let value = S::Int::from_int(value);
                    if space.contains(var, &value)
                        && support.iter().all(|&(word, bits)| live[word] & bits == 0)
                    {
                        space.remove(var, value)?;
                        open += 2 * usize::from(self.is_aliased);
                    }
                }
                open += usize::from(!space.is_fixed(var)) * (1 + usize::from(self.is_aliased));
            }
        }
        Ok(if self.is_aliased { Status::Unfinished } else { Status::Fixpoint }.unless(open < 2))
    }

    fn post(mut self, solver: &mut Solver) -> Outcome {
        require(self.rows.count > 0)?;
        for (&var, column) in self.vars.iter().zip(&self.rows.columns) {
            let values =
                Domain::from_ranges(column.iter().map(|(value, _)| (value.clone(), value.clone())));
            solver.intersect(var, &values.ok_or(Failure)?)?;
        }
        self.is_aliased =
            super::has_repeats(self.vars.iter().copied().filter(|&var| !solver.is_fixed(var)));
        solver.add(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Global;
    use crate::harness::{Case, Consistency, tuples};

    #[test]
    fn matches_brute_force() {
        for modulus in [2, 13] {
            let holds = |v: &[i64]| {
                v.iter().all(|x| x.abs() <= 4)
                    && (v[0] * 3 + v[1] * v[1] * 5 - v[2] * v[0]) % modulus == 1
            };
            let rows =
                tuples(&vec![Vec::from_iter(-4..=4); 3]).into_iter().filter(|row| holds(row));
            let rows = Arc::new(Rows::new(
                3,
                rows.map(|row| row.into_iter().map(Int::from).collect()).collect(),
            ));
            Case::integers(3, holds)
                .reaches(Consistency::Domain)
                .check_global(|v| Global::Table(v.into(), rows.clone()));
        }
    }
}
