//! A table with many rows, which keeps the set of those that are still possible: Compact-Table. A
//! run removes only the rows of values that have gone since the last, and looks only at the
//! chunks that have rows left.

use smallvec::SmallVec;

use super::cells::Cells;
use crate::constraints::table::rows::{CHUNK_ROWS, Chunk, Support, locate, meet, rows_of};
use crate::constraints::{AnyPropagator, Rows, Table};
use crate::model::{Failure, Space, Var, require};
use crate::number::domain::members;
use crate::number::{Domain, Number};
use crate::propagation::Status;

/// A search in a support takes about as long as a look at so many of its chunks.
const SEARCH_STEPS: usize = 8;

/// A column with more pages than this has so many values that a run must not look at them all.
const MANY_PAGES: usize = 4;

/// A moment that [`RunningTable::undo`] can go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    chunks: usize,
    pages: usize,
    occupied: usize,
}

/// The rows that are still possible.
#[derive(Clone)]
struct LiveRows {
    chunks: Vec<Chunk>,
    /// The numbers of all chunks, the `occupied` ones first.
    order: Vec<usize>,
    occupied: usize,
    trail: Vec<(usize, Chunk)>,
}

#[derive(Clone)]
pub(super) struct RunningTable {
    pub table: Table,
    live: LiveRows,
    /// For each page of each column, the values whose rows have not been removed.
    seen: Vec<u64>,
    /// Where each column starts in `seen`. The last three words before the next are its [`summary`].
    firsts: Vec<usize>,
    trail: Vec<(usize, u64)>,
}

/// Whether some chunk of a support passes a test. Those that are not `occupied` may be left out.
/// A support that has all of the table's `count` chunks needs no search.
#[inline(always)]
fn any_within(
    support: &Support,
    occupied: &[usize],
    count: usize,
    mut test: impl FnMut(usize, &Chunk) -> bool,
) -> bool {
    if support.len() == count {
        occupied
            .iter()
            .any(|&number| test(number, &support[number].1))
    } else if SEARCH_STEPS * occupied.len() < support.len() {
        occupied.iter().any(|&number| {
            let found = support.binary_search_by_key(&number, |chunk| chunk.0);
            found.is_ok_and(|at| test(number, &support[at].1))
        })
    } else {
        support.iter().any(|(number, rows)| test(*number, rows))
    }
}

impl LiveRows {
    fn remove_rows(&mut self, support: &Support) {
        any_within(
            support,
            &self.order[..self.occupied],
            self.order.len(),
            |number, rows| {
                let chunk = &mut self.chunks[number];
                if meet(chunk, rows) {
                    self.trail.push((number, *chunk));
                    *chunk = std::array::from_fn(|word| chunk[word] & !rows[word]);
                }
                false
            },
        );
    }

    /// Moving chunks only among the occupied ones lets their count alone undo this.
    fn drop_empty_chunks(&mut self) {
        for at in (0..self.occupied).rev() {
            if self.chunks[self.order[at]] == Chunk::default() {
                self.occupied -= 1;
                self.order.swap(at, self.occupied);
            }
        }
    }

    #[inline]
    fn meets(&self, support: &Support) -> bool {
        let is_live = |number: usize, rows: &Chunk| meet(&self.chunks[number], rows);
        any_within(
            support,
            &self.order[..self.occupied],
            self.order.len(),
            is_live,
        )
    }
}

/// The bounds of a domain and the count of its gaps, which is `u64::MAX` where that is not kept.
fn summary(cells: &Cells, var: Var) -> [u64; 3] {
    let gaps = cells.gap_count(var).map_or(u64::MAX, |count| count as u64);
    [cells.min(var) as u64, cells.max(var) as u64, gaps]
}

impl RunningTable {
    pub fn of(propagator: &AnyPropagator, max_plain_rows: usize) -> Option<RunningTable> {
        let AnyPropagator::Table(table) = propagator else {
            return None;
        };
        let (rows, count) = (table.rows.count, table.rows.count.div_ceil(CHUNK_ROWS));
        (rows > max_plain_rows && !table.is_aliased).then_some(())?;
        let mut chunks = vec![Chunk::default(); count];
        for (word, bits) in chunks
            .as_flattened_mut()
            .iter_mut()
            .enumerate()
            .take(rows.div_ceil(64))
        {
            *bits = u64::MAX >> (64 * (word + 1)).saturating_sub(rows);
        }
        let (mut seen, mut firsts) = (Vec::new(), Vec::new());
        for (_, pages) in &table.rows.columns {
            firsts.push(seen.len());
            seen.extend(pages.iter().map(|page| page.values).chain([u64::MAX; 3]));
        }
        Some(RunningTable {
            table: table.clone(),
            live: LiveRows {
                chunks,
                order: (0..count).collect(),
                occupied: count,
                trail: Vec::new(),
            },
            seen,
            firsts,
            trail: Vec::new(),
        })
    }

    pub fn mark(&self) -> Mark {
        Mark {
            chunks: self.live.trail.len(),
            pages: self.trail.len(),
            occupied: self.live.occupied,
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        for (number, chunk) in self.live.trail.drain(mark.chunks..).rev() {
            self.live.chunks[number] = chunk;
        }
        for (page, values) in self.trail.drain(mark.pages..).rev() {
            self.seen[page] = values;
        }
        self.live.occupied = mark.occupied;
    }

    fn see(&mut self, number: usize, word: u64) {
        if self.seen[number] != word {
            self.trail
                .push((number, std::mem::replace(&mut self.seen[number], word)));
        }
    }

    /// Where a fixed variable has many values in its column, and so few rows are left, narrows the
    /// variables to those rows. That needs no state, and says whether it could be done.
    fn select_rows(&self, cells: &mut Cells, effort: &mut u64) -> Result<bool, Failure> {
        let Table { vars, rows, .. } = &self.table;
        let support = vars
            .iter()
            .zip(&rows.columns)
            .find_map(|(&var, (_, pages))| {
                let (page, place) = locate(
                    pages,
                    cells.value(var).filter(|_| pages.len() > MANY_PAGES)?,
                );
                pages[page]
                    .supports
                    .get(place)
                    .filter(|it| it.len() <= pages.len())
            });
        let Some(support) = support else {
            return Ok(false);
        };
        let mut left = Vec::from_iter(
            support
                .iter()
                .copied()
                .flat_map(rows_of)
                .map(|it| rows.row(it)),
        );
        *effort += 10 * (left.len() * vars.len()) as u64;
        left.retain(|row| {
            vars.iter()
                .zip(*row)
                .all(|(&var, it)| cells.contains(var, &i64::from_int(it)))
        });
        for (column, &var) in vars.iter().enumerate() {
            let values = left
                .iter()
                .map(|row| (row[column].clone(), row[column].clone()));
            cells.intersect(var, &Domain::from_ranges(values).ok_or(Failure)?)?;
        }
        Ok(true)
    }

    /// Removes the rows of the values that a column has lost. Without a new gap, those lie at its ends.
    fn update_rows(&mut self, rows: &Rows, column: usize, cells: &Cells, effort: &mut u64) {
        let var = self.table.vars[column];
        let pages = &rows.columns[column].1;
        let first = self.firsts[column];
        let (old, new) = (&self.seen[first + pages.len()..][..3], summary(cells, var));
        let page = |bound: u64| locate(pages, bound as i64).0;
        let changed = match old[2] == new[2] && new[2] != u64::MAX {
            true => (page(old[0])..page(new[0]) + 1).chain(page(new[1])..page(old[1]) + 1),
            false => (0..pages.len()).chain(0..0),
        };
        for number in changed {
            let (page, seen) = (&pages[number], self.seen[first + number]);
            let lost = seen & !page.present(cells, var);
            if lost != 0 {
                self.see(first + number, seen & !lost);
                *effort += u64::from(lost.count_ones()) * self.live.occupied as u64;
                members(lost).for_each(|value| self.live.remove_rows(&page.supports[value]));
                self.live.drop_empty_chunks();
            }
        }
    }

    /// Removes those values of a column that have no row left. If the `removed` rows are given,
    /// only their values are checked.
    fn prune(
        &mut self,
        rows: &Rows,
        column: usize,
        removed: Option<&[usize]>,
        cells: &mut Cells,
        effort: &mut u64,
    ) -> Result<(), Failure> {
        let var = self.table.vars[column];
        let pages = &rows.columns[column].1;
        let first = self.firsts[column];
        let removed = removed.filter(|it| pages.len() > MANY_PAGES && it.len() < pages.len());
        for at in 0..removed.map_or(pages.len(), <[usize]>::len) {
            let (number, candidates) = removed.map_or((at, u64::MAX), |removed| {
                let (page, place) = locate(pages, i64::from_int(&rows.row(removed[at])[column]));
                (page, 1_u64.unbounded_shl(place as u32))
            });
            let (page, seen) = (&pages[number], self.seen[first + number]);
            *effort += 4 + 3 * u64::from((seen & candidates).count_ones());
            let mut lost = 0;
            for value in members(if cells.is_fixed(var) {
                0
            } else {
                seen & candidates
            }) {
                if !self.live.meets(&page.supports[value]) {
                    lost |= 1 << value;
                }
            }
            if lost != 0 {
                self.see(first + number, seen & !lost);
                page.remove(cells, var, lost)?;
            }
        }
        Ok(())
    }

    /// Adds the chunks and values that it looks at to `effort`.
    #[inline(never)]
    pub fn propagate(&mut self, cells: &mut Cells, effort: &mut u64) -> Result<Status, Failure> {
        if !self.select_rows(cells, effort)? {
            let (rows, before) = (self.table.rows.clone(), self.live.trail.len());
            let columns = 0..rows.columns.len();
            columns
                .clone()
                .for_each(|it| self.update_rows(&rows, it, cells, effort));
            require(self.live.occupied > 0)?;
            let changes = &self.live.trail[before..];
            let has_changed = !changes.is_empty();
            let removed = (changes.len() <= MANY_PAGES).then(|| {
                let lost = |&(at, old): &(usize, Chunk)| {
                    (
                        at,
                        std::array::from_fn(|word| old[word] & !self.live.chunks[at][word]),
                    )
                };
                SmallVec::<[usize; 16]>::from_iter(changes.iter().map(lost).flat_map(rows_of))
            });
            for column in columns {
                if has_changed {
                    self.prune(&rows, column, removed.as_deref(), cells, effort)?;
                }
                let end = self.firsts[column] + rows.columns[column].1.len();
                if rows.columns[column].1.len() > MANY_PAGES {
                    (end..)
                        .zip(summary(cells, self.table.vars[column]))
                        .for_each(|(at, word)| self.see(at, word));
                }
            }
        }
        let open = self.table.vars.iter().filter(|&&var| !cells.is_fixed(var));
        Ok(Status::Fixpoint.unless(open.count() <= 1))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::harness::{narrow_side_by_side, range};
    use crate::{Int, Origin, Rows, Solver, Table};

    #[test]
    fn long_tables_narrow_like_the_store() {
        for seed in 0..20 {
            let (rng, solver) = (&mut fastrand::Rng::with_seed(seed), &mut Solver::default());
            let most = [6, 12, 90, 400, 20_000][seed as usize % 5];
            let vars: Vec<_> = (0..8).map(|_| range(solver, 1, most)).collect();
            let row = |_| Vec::from_iter((0..5).map(|_| Int::from(rng.i64(0..=most))));
            let mut rows = Vec::from_iter((0..[800, 6000][seed as usize % 2]).map(row));
            // Half of the rows end as another starts, so that the two scopes have solutions.
            for at in (1..rows.len()).step_by(2) {
                let start = rows[at - 1][..2].to_vec();
                rows[at][3..].clone_from_slice(&start);
            }
            let rows = Arc::new(Rows::new(5, rows));
            for scope in [&vars[..5], &vars[3..]] {
                solver
                    .post(Table::new(scope.into(), rows.clone()), Origin(0))
                    .unwrap();
            }
            narrow_side_by_side(solver, &vars, rng);
        }
    }
}
