//! Restarts that lose nothing and repeat nothing. The path at a restart says which parts of the
//! tree are done, and these nogoods (Lecoutre, Sais, Tabary and Vidal) keep the search out of them.

use super::Restarts;
use super::split::Split;
use super::workspace::Workspace;
use crate::model::{Outcome, Var};

/// Splits, each with whether the path went left. Going right means that the left is done.
type Path = Vec<(Split, bool)>;

/// The restart schedule, and the nogoods of the runs so far.
#[derive(Clone)]
pub(super) struct Nogoods {
    schedule: Restarts,
    /// From the root to the current node.
    pub path: Path,
    /// The paths of earlier runs, each with how much of it the current node is known to have taken.
    finished: Vec<(Path, usize)>,
    /// The failures since the last restart.
    pub failures: u64,
}

/// 1, 1, 2, 1, 1, 2, 4, 1, ..., counting from 1.
pub(super) fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl Nogoods {
    pub fn new(schedule: Restarts) -> Nogoods {
        Nogoods {
            schedule,
            path: Path::new(),
            finished: Vec::new(),
            failures: 0,
        }
    }

    /// Runs also grow with the number of nogoods, so that checking those stays cheap.
    pub fn is_due(&self) -> bool {
        let count = self.finished.len() as u64;
        let length = match self.schedule {
            Restarts::Luby { scale } => luby(count + 1).saturating_mul(scale.saturating_add(count)),
            Restarts::Geometric { base, scale } => (scale as f64 * base.powf(count as f64)) as u64,
            Restarts::Linear { scale } => scale.saturating_mul(count + 1),
            Restarts::Constant { scale } => scale,
        };
        self.failures >= length.max(count + 1)
    }

    pub fn record(&mut self) {
        self.finished.push((std::mem::take(&mut self.path), 0));
        self.failures = 0;
    }

    /// Must be called before a node that does not lie below the last.
    pub fn back_up(&mut self) {
        self.finished.iter_mut().for_each(|(_, taken)| *taken = 0);
    }

    /// Excludes each finished part whose way from the root the current node has taken, and
    /// propagates. It adds the splits that it reads to `effort`.
    pub fn enforce(
        &mut self,
        work: &mut impl Workspace,
        vars: &[Var],
        effort: &mut u64,
    ) -> Outcome {
        loop {
            let mut has_changed = false;
            for (path, taken) in &mut self.finished {
                while let Some((split, went_left)) = path.get(*taken) {
                    *effort += 1;
                    match split.truth(work.space(), vars) {
                        Some(truth) if truth == *went_left => {}
                        _ if *went_left => break,
                        _ => {
                            split.impose(work, vars, false)?;
                            has_changed = true;
                        }
                    }
                    *taken += 1;
                }
            }
            if !has_changed {
                return Ok(());
            }
            work.propagate()?;
        }
    }
}

#[test]
fn the_sequence_is_lubys() {
    assert_eq!(
        (1..=15).map(luby).collect::<Vec<_>>(),
        [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
    );
}
