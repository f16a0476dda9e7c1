//! A table with many rows, which keeps the set of those that are still possible: Compact-Table. A
//! run strikes out only the rows of values that have gone since the last, and looks only at the
//! chunks that have rows left.

use super::cells::Cells;
use crate::constraints::table::rows::{CHUNK_ROWS, Chunk, Support, meet};
use crate::constraints::{AnyPropagator, Table};
use crate::model::{Failure, Space, require};
use crate::number::domain::members;
use crate::propagation::Status;

/// A shorter table is worked out afresh just as fast.
const FEWEST_CHUNKS: usize = 3;

/// A search in a support takes about as long as a look at so many of its chunks.
const SEARCH_STEPS: usize = 8;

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
    /// For each page of each column, the values whose rows have not been struck out.
    seen: Vec<u64>,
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
    fn strike_out(&mut self, support: &Support) {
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

impl RunningTable {
    pub fn of(propagator: &AnyPropagator) -> Option<RunningTable> {
        let AnyPropagator::Table(table) = propagator else {
            return None;
        };
        let (rows, count) = (table.rows.count, table.rows.count.div_ceil(CHUNK_ROWS));
        (count >= FEWEST_CHUNKS && !table.is_aliased).then_some(())?;
        let mut chunks = vec![Chunk::default(); count];
        for (word, bits) in chunks
            .as_flattened_mut()
            .iter_mut()
            .enumerate()
            .take(rows.div_ceil(64))
        {
            *bits = u64::MAX >> (64 * (word + 1)).saturating_sub(rows);
        }
        let pages = table.rows.columns.iter().flat_map(|(_, pages)| pages);
        Some(RunningTable {
            table: table.clone(),
            live: LiveRows {
                chunks,
                order: (0..count).collect(),
                occupied: count,
                trail: Vec::new(),
            },
            seen: pages.map(|page| page.values).collect(),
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

    /// Adds the chunks and values that it looks at to `effort`.
    #[inline(never)]
    pub fn propagate(&mut self, cells: &mut Cells, effort: &mut u64) -> Result<Status, Failure> {
        let RunningTable {
            table,
            live,
            seen,
            trail,
        } = self;
        let columns = table.vars.iter().zip(&table.rows.columns);
        let pages = columns
            .flat_map(|(&var, (_, pages))| pages.iter().map(move |page| (var, page)))
            .enumerate();
        let before = live.trail.len();
        for (number, (var, page)) in pages.clone() {
            let present = page.present(cells, var);
            if present != seen[number] {
                let lost = seen[number] & !present;
                trail.push((number, std::mem::replace(&mut seen[number], present)));
                *effort += u64::from(lost.count_ones()) * live.occupied as u64;
                members(lost).for_each(|value| live.strike_out(&page.supports[value]));
                live.drop_empty_chunks();
            }
        }
        require(live.occupied > 0)?;
        for (number, (var, page)) in pages.filter(|_| live.trail.len() > before) {
            *effort += 4 + 3 * u64::from(seen[number].count_ones());
            let mut lost = 0;
            for value in members(if cells.is_fixed(var) { 0 } else { seen[number] }) {
                if !live.meets(&page.supports[value]) {
                    lost |= 1 << value;
                }
            }
            if lost != 0 {
                trail.push((number, seen[number]));
                seen[number] &= !lost;
                page.remove(cells, var, lost)?;
            }
        }
        let open = table.vars.iter().filter(|&&var| !cells.is_fixed(var));
        Ok(if open.count() <= 1 {
            Status::Entailed
        } else {
            Status::Fixpoint
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::harness::{narrow_side_by_side, range};
    use crate::{Origin, Rows, Solver, Table};

    #[test]
    fn long_tables_narrow_like_the_store() {
        for seed in 0..12 {
            let (rng, solver) = (&mut fastrand::Rng::with_seed(seed), &mut Solver::default());
            let most = [6, 12, 90][seed as usize % 3];
            let vars: Vec<_> = (0..8).map(|_| range(solver, 1, most)).collect();
            let rows = (0..rng.usize(800..6000))
                .map(|_| (0..5).map(|_| rng.i64(0..=most).into()).collect());
            let rows = Arc::new(Rows::new(5, rows.collect()));
            for scope in [&vars[..5], &vars[3..]] {
                solver
                    .post(Table::new(scope.into(), rows.clone()), Origin(0))
                    .unwrap();
            }
            narrow_side_by_side(solver, &vars, rng);
        }
    }
}
