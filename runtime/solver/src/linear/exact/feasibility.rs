//! Brings the basic columns back within their bounds.

use super::chain::Chain;
use super::column::{Id, Value};
use super::tableau::{Done, require};
use super::{Halt, Pause, Side, Tableau};

impl Tableau {
    /// Finds a point that meets all bounds, and with it every value that they imply. Greedy
    /// pivots are fast but can cycle, so after some steps Bland's rule takes over.
    pub(crate) fn make_feasible(&mut self, pause: Pause) -> Result<(), Halt> {
        let mut chain = Chain::default();
        let outcome = self.repair_all(Some(&mut chain), pause);
        if outcome != Err(Halt::Conflict) {
            self.restore_rows(chain)?;
        }
        outcome.and_then(|()| self.repair_all(None, pause))
    }

    fn repair_all(&mut self, mut chain: Option<&mut Chain>, pause: Pause) -> Done {
        let mut steps = 0;
        let limit = usize::from(self.parameters.greedy_steps)
            + usize::from(self.parameters.greedy_steps_per_column) * self.len();
        while let Some(id) = self.violated.pop_first() {
            let column = self.column(id);
            let Some((side, bound)) = column.violated_bound(&column.value) else {
                continue;
            };
            steps += 1;
            let target = bound.inner.clone();
            self.repair(id, side, target, steps <= limit, chain.as_deref_mut())?;
            self.report_work(pause)?;
        }
        Ok(())
    }

    pub(super) fn report_work(&mut self, pause: Pause) -> Done {
        match pause(self.take_work()) {
            true => Err(Halt::Paused),
            false => Ok(()),
        }
    }

    /// The work that has not been reported yet.
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// Moves a basic column to `target`, the bound that it violates on one side.
    fn repair(
        &mut self,
        id: Id,
        side: Side,
        target: Value,
        is_greedy: bool,
        chain: Option<&mut Chain>,
    ) -> Done {
        let row = self.row(id).expect("the column is basic").clone();
        let direction = |other: Id| side.opposite().times(row.sign(other));
        let can_move = |&other: &Id| self.column(other).can_move(direction(other));
        let mut movable = row.columns().filter(can_move);
        let rank = |&other: &Id| {
            let column = self.column(other);
            let has_moved = chain.as_ref().is_some_and(|it| it.moved.contains(&other));
            (
                has_moved,
                column.bound(direction(other)).is_some(),
                column.users.len(),
            )
        };
        let chosen = match is_greedy {
            true => movable.min_by_key(rank),
            false => movable.next(),
        };
        let Some(entering) = chosen else {
            // No column can move the row nearer to its bound, so all must stay at their bounds.
            require(self.column(id).admits(&self.column(id).value.standard))?;
            let tight = |other: Id| (other, self.column(other).value.standard.clone());
            return self.fix_all(row.columns().map(tight).collect());
        };
        let step = target.minus(&self.column(id).value);
        let rate = row.coefficient(entering).reciprocal().unwrap_or_default();
        let column = self.column(entering);
        let value = column.value.plus(&step.times(&rate));
        let is_inside = column.violated_bound(&value).is_none();
        let is_alone = column.users.len() == 1;
        let mut chain = chain.filter(|_| self.is_off_bounds(entering));
        self.move_to(entering, value);
        // A pivot causes fill-in. It is not needed for a column that no other row uses, and a column
        // of a long chain is first moved without one, which passes the violation to the next row.
        let mut pushes = || {
            (chain.as_mut())
                .is_some_and(|it| it.is_long(self.parameters) && it.moved.insert(entering))
        };
        if is_inside && is_greedy && (is_alone || pushes()) {
            return Ok(());
        }
        self.violated.insert(entering);
        self.pivot(id, entering)?;
        if let Some(chain) = chain {
            self.extend_chain(chain, entering);
        }
        Ok(())
    }
}
