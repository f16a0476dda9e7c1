//! Saves all that a solution of a goal did, so that it can be undone now and done again later
//! without running the goal. Branch and bound keeps its best solution this way.
//!
//! A copy of the goal could not do that: it lacks what the goal did to global variables and with
//! `setarg/3`, and unifying it with the goal would add each earlier constraint a second time.

use super::Machine;
use super::collect::is_binding;
use super::constraints::Additions;
use crate::{Result, Term};

/// The effect of one solution. Like a [`Term`], it is valid until the builtin that made it returns.
pub struct Branch {
    /// The cells below this address outlived the solution. It is also where `cells` began.
    start: usize,
    /// The cells that the goal made.
    cells: Vec<Term>,
    /// The older cells that the goal changed, each with its last value.
    changes: Vec<(usize, Term)>,
    constraints: Additions,
}

impl Machine {
    /// Finds the first solution of `goal` and undoes it. Gives its branch, and what `measure` made
    /// of it.
    pub fn first_branch<T>(
        &mut self,
        goal: Term,
        measure: impl FnOnce(&Machine) -> Result<T>,
    ) -> Result<Option<(Branch, T)>> {
        let counts = self.constraints.counts();
        let mut query = self.query(goal);
        let branch = self.next_solution(&mut query).and_then(|is_solved| {
            self.cut(self.context.barrier + 1)?;
            let saved = || Ok((self.branch_since_barrier(counts), measure(self)?));
            is_solved.then(saved).transpose()
        });
        let branch = branch.map_err(|exception| exception.detached(&mut self.heap, None));
        let (undone, finished) = (self.rewind(), self.finish(query));
        branch.and_then(|branch| undone.and(finished).map(|()| branch))
    }

    fn branch_since_barrier(&self, counts: [usize; 2]) -> Branch {
        let (heap, start) = (&self.heap, self.heap.boundary);
        let first_change = self.choices.points[self.context.barrier].trail as usize;
        let changed = heap.trail[first_change..]
            .iter()
            .map(|change| change.address);
        Branch {
            start,
            cells: heap.cells[start..].to_vec(),
            changes: changed
                .filter(|&address| address < start)
                .map(|address| (address, heap.cells[address]))
                .collect(),
            constraints: self.constraints.additions_since(counts),
        }
    }

    /// Does again what a solution did. Whatever was done since it was undone must be undone too.
    pub fn redo(&mut self, branch: &Branch) {
        let distance = self.heap.cells.len() - branch.start;
        let moved = |term: Term| {
            if term.is_pointer() && term.address() >= branch.start {
                Term::pointer(term.tag(), term.address() + distance)
            } else {
                term
            }
        };
        self.heap
            .cells
            .extend(branch.cells.iter().copied().map(moved));
        for &(address, value) in &branch.changes {
            self.heap.assign(address, moved(value));
        }
        self.restore_additions(&branch.constraints, moved);
    }

    /// Takes back, until backtracking, what was assigned in place since there were only `height`
    /// choice points: by `setarg/3`, `b_setval/2` and the store of CHR. Bindings stay, and so do the
    /// newer choice points.
    pub fn hide_assignments(&mut self, height: usize) {
        let is_own = height > self.context.barrier;
        let Some(&choice) = self.choices.points.get(height).filter(|_| is_own) else {
            return;
        };
        let older = (choice.heap as usize).max(self.globals.frozen);
        for position in (choice.trail as usize..self.heap.trail.len()).rev() {
            let change = self.heap.trail[position];
            if change.address < older && !is_binding(&change) {
                self.heap.assign(change.address, change.old);
            }
        }
    }
}
