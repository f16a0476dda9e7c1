//! The variables form one of the rows of a table. Domain consistent, by the bit sets of
//! Compact-Table. The live rows are worked out afresh in each run, so there is no state to restore.
//! The dense space keeps those of a long table.

mod encoding;
pub(crate) mod rows;

use std::sync::Arc;

use smallvec::SmallVec;

use super::has_repeats;
use super::prelude::*;
use crate::number::domain::members;
pub(super) use encoding::encode_rows;
pub use rows::Rows;
use rows::{CHUNK_ROWS, Chunk, meet};

type Row = SmallVec<[Int; 8]>;

#[derive(Clone, Serialize, Deserialize)]
pub struct Table {
    pub(crate) vars: Box<[Var]>,
    pub(crate) rows: Arc<Rows>,
    pub(crate) is_aliased: bool,
}

impl Table {
    /// The rows must be as wide as the list.
    pub fn new(vars: Box<[Var]>, rows: Arc<Rows>) -> Table {
        Table {
            vars,
            rows,
            is_aliased: false,
        }
    }
}

impl Kind for Table {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let row = Row::from_iter(self.vars.iter().map(|&var| values[var].to_int()));
        self.rows.starting_with(&row).next().is_some()
    }

    fn simplify(mut self, model: &mut impl Posting) -> Simplified<Self> {
        require(self.rows.count > 0)?;
        for (&var, (values, _)) in self.vars.iter().zip(&self.rows.columns) {
            model.intersect(var, values.as_ref().ok_or(Failure)?)?;
        }
        self.is_aliased = has_repeats(self.vars.iter().filter(|&&var| !model.is_fixed(var)));
        Ok(Some(self))
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let views = encoder.views(&self.vars);
        if let Some(&first) = self.vars.first() {
            encoder.index(first);
        }
        let cells = Vec::from_iter(self.rows.iter().flatten().map(i64::from_int));
        let live = encode_rows(encoder, &views, cells.chunks(views.len().max(1)));
        encoder.spend(live * views.len() as i64 * if views.len() > 2 { 5 } else { 2 })
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let it = self.clone();
        let domains = Vec::from_iter(self.vars.iter().map(|&var| invariants.domain(var).clone()));
        let invariant = invariants.relation(self.vars.clone(), move |values, unknown| {
            let Some(column) = it.vars.iter().position(|&var| Some(var) == unknown) else {
                return it.check(values).then_some(0);
            };
            let known = Row::from_iter(it.vars.iter().map(|&var| values[var].into()));
            let mut rows = it.rows.starting_with(&known[..column]);
            let fits = |row: &&[Int]| {
                row[column + 1..] == known[column + 1..] && domains[column].contains(&row[column])
            };
            rows.find(fits)?[column].to_machine()
        });
        invariant.effort += self.size() as u64;
    }
}

watching! { Table { vars: ANY } }

impl Propagator for Table {
    const RULE: &'static str = "TABLE";

    fn cost(&self) -> Cost {
        if self.rows.count > CHUNK_ROWS {
            Cost::Long
        } else {
            Cost::Arithmetic
        }
    }

    fn size(&self) -> usize {
        let pages = self.rows.columns.iter().flat_map(|(_, pages)| pages);
        pages
            .map(|page| 4 + page.supports.iter().map(Vec::len).sum::<usize>())
            .sum()
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let mut live = SmallVec::<[Chunk; 4]>::new();
        (0..self.rows.count.div_ceil(CHUNK_ROWS)).for_each(|_| live.push([u64::MAX; 4]));
        let (live, columns) = (&mut live[..], self.vars.iter().zip(&self.rows.columns));
        for (&var, (_, pages)) in columns.clone() {
            for page in pages {
                for value in members(page.values & !page.present(space, var)) {
                    for (number, rows) in &page.supports[value] {
                        live[*number] =
                            std::array::from_fn(|word| live[*number][word] & !rows[word]);
                    }
                }
            }
        }
        let (mut open, mut has_pruned) = (0, false);
        for (index, (&var, (_, pages))) in columns.enumerate() {
            // One variable is enough to notice that no row is left.
            if index > 0 && space.is_fixed(var) {
                continue;
            }
            for page in pages {
                let lost = members(page.present(space, var)).fold(0, |lost, value| {
                    let is_live = |(number, rows): &(usize, Chunk)| meet(&live[*number], rows);
                    lost | u64::from(!page.supports[value].iter().any(is_live)) << value
                });
                if lost != 0 {
                    page.remove(space, var, lost)?;
                    has_pruned = true;
                }
            }
            if !space.is_fixed(var) {
                open += 1;
            }
        }
        // A variable in two columns loses values in one that the other still counted on.
        Ok(if self.is_aliased {
            Status::Unfinished.unless(open == 0 && !has_pruned)
        } else {
            Status::Fixpoint.unless(open <= 1)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::Solver;
    use crate::harness::{Case, Consistency, tuples};

    #[test]
    fn matches_brute_force() {
        for modulus in [2, 13] {
            let holds = |v: &[i64]| {
                v.iter().all(|x| x.abs() <= 4)
                    && (v[0] * 3 + v[1] * v[1] * 5 - v[2] * v[0]) % modulus == 1
            };
            let rows = tuples(&vec![Vec::from_iter(-4..=4); 3])
                .into_iter()
                .filter(|row| holds(row));
            let rows = Arc::new(Rows::new(
                3,
                rows.map(|row| row.into_iter().map(Int::from).collect())
                    .collect(),
            ));
            Case::integers(3)
                .defined_by(holds)
                .reaches(Consistency::Domain)
                .check(|v| Table::new(v.into(), rows.clone()));
        }
    }

    #[test]
    fn values_may_be_far_apart_or_huge() {
        let huge = Int::from(i64::MAX) * Int::from(4);
        let values = [
            Int::from(-70),
            0.into(),
            63.into(),
            64.into(),
            huge.clone(),
            huge + 1.into(),
        ];
        let rows = values
            .iter()
            .zip(0..)
            .map(|(value, key)| vec![Int::from(key), value.clone()]);
        let rows = Arc::new(Rows::new(2, rows.collect()));
        for (value, key) in values.iter().zip(0..) {
            let mut solver = Solver::default();
            let vars = [(); 2].map(|()| solver.new_var(Domain::all()));
            Table::new(vars.into(), rows.clone())
                .post(&mut solver)
                .unwrap();
            let start = solver.store().clone();
            solver
                .exclude(vars[0], key.into())
                .and_then(|()| solver.propagate())
                .unwrap();
            assert!(!solver.contains(vars[1], value) && solver.size(vars[1]) == 5.into());
            solver.restore(start);
            solver
                .fix(vars[1], value.clone())
                .and_then(|()| solver.propagate())
                .unwrap();
            assert_eq!(solver.value(vars[0]), Some(key.into()));
        }
    }
}
