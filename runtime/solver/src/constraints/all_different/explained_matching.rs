//! For the learner: checks that the variables can be matched to different values. If not, some of
//! them have too few values between them, and the removal of their other values explains the failure.

use crate::constraints::prelude::*;
use crate::learning::{ExplainingPropagator, Tier, Trail, ValueLits, Wakeup};

#[derive(Clone)]
pub(super) struct Matching {
    /// For each variable, the numbers of its values with their literals.
    rows: Vec<Vec<(usize, Lit)>>,
    /// The matching of the last run, which stays valid on backtracking: for each variable a place
    /// in its row, and for each value a variable.
    chosen: Vec<Option<usize>>,
    owners: Vec<Option<usize>>,
}

impl Matching {
    pub fn new(rows: Vec<Vec<(usize, Lit)>>, values: usize) -> Matching {
        Matching {
            chosen: vec![None; rows.len()],
            owners: vec![None; values],
            rows,
        }
    }

    /// Matches a variable, along a shortest augmenting path.
    fn augment(&mut self, start: usize, trail: &mut Trail) -> Outcome {
        let mut reached_by: Vec<Option<(usize, usize)>> = vec![None; self.owners.len()];
        let (mut queue, mut next) = (vec![start], 0);
        while let Some(&row) = queue.get(next) {
            next += 1;
            trail.work += self.rows[row].len() as u64;
            for (place, &(value, lit)) in self.rows[row].iter().enumerate() {
                if reached_by[value].is_some() || trail.is_false(lit) {
                    continue;
                }
                reached_by[value] = Some((row, place));
                if let Some(owner) = self.owners[value] {
                    queue.push(owner);
                    continue;
                }
                let mut step = reached_by[value];
                while let Some((row, place)) = step {
                    self.owners[self.rows[row][place].0] = Some(row);
                    step = self.chosen[row]
                        .replace(place)
                        .and_then(|old| reached_by[self.rows[row][old].0]);
                }
                return Ok(());
            }
        }
        let outside = queue
            .iter()
            .flat_map(|&row| &self.rows[row])
            .filter(|&&(value, _)| reached_by[value].is_none());
        trail.fail(&outside.map(|&(_, lit)| !lit).collect::<Vec<_>>())
    }
}

impl ExplainingPropagator for Matching {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        self.rows
            .iter()
            .flatten()
            .for_each(|&(_, lit)| on(Wakeup::Truth(!lit)));
    }

    fn tier(&self) -> Tier {
        Tier::Redundant
    }

    fn propagate(&mut self, trail: &mut Trail, _: &ValueLits) -> Outcome {
        trail.work += 2 * self.rows.len() as u64;
        for (row, chosen) in self.rows.iter().zip(&mut self.chosen) {
            if let Some(place) = chosen.take_if(|place| trail.is_false(row[*place].1)) {
                self.owners[row[place].0] = None;
            }
        }
        for row in 0..self.rows.len() {
            if self.chosen[row].is_none() {
                self.augment(row, trail)?;
            }
        }
        Ok(())
    }
}
