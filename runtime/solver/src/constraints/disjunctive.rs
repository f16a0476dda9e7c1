//! Tasks of known durations do not overlap. By edge finding: a task that cannot fit in with a set of
//! others, before their deadline, comes after them all. The same holds backwards. It takes quadratic
//! time, and leaves pairs of tasks to `Precedence`.

use smallvec::SmallVec;

use super::cumulative::{Task, add_edge_finding, add_energy_row, add_time_table};
use super::prelude::*;
use super::{Precedence, pairs};
use crate::learning::Tier;

/// Beyond so many tasks, pairs would take too much memory, and edge finding works alone.
const MAX_PAIRED_TASKS: usize = 300;

#[derive(Clone, Serialize, Deserialize)]
pub struct Disjunctive {
    /// Starts and durations.
    pub(crate) tasks: Box<[(Var, i64)]>,
    /// Whether each two tasks have a `Precedence` too.
    pub(crate) is_paired: bool,
}

/// A task on a time line that may be mirrored.
struct Window<N> {
    release: N,
    deadline: N,
    duration: i64,
    start: Var,
    /// When the tasks in the current set that are released no earlier can all be done.
    completion: N,
    new_release: N,
}

fn find_edges<N: Number>(tasks: &mut [Window<N>]) -> Outcome {
    tasks.sort_unstable_by(|a, b| a.release.cmp(&b.release));
    for index in 0..tasks.len() {
        let (deadline, mut work, mut completion) =
            (tasks[index].deadline.clone(), 0, -N::infinity());
        for task in tasks.iter_mut().rev() {
            if task.deadline <= deadline {
                work += task.duration;
                completion = completion.max(task.release.plus(work));
            }
            task.completion = completion.clone();
        }
        require(completion <= deadline)?;
        let mut earlier = -N::infinity();
        for task in tasks.iter_mut() {
            if task.deadline <= deadline {
                earlier = earlier.max(task.release.plus(work));
                work -= task.duration;
            } else if earlier.plus(task.duration) > deadline {
                task.new_release = task.new_release.clone().max(completion.clone());
            } else if task.release.plus(work + task.duration) > deadline {
                task.new_release = task.new_release.clone().max(task.completion.clone());
            }
        }
    }
    Ok(())
}

impl Disjunctive {
    /// From starts and durations. No duration may be negative, and their sum must be below 2^60.
    pub fn new(tasks: Box<[(Var, i64)]>) -> Disjunctive {
        let is_paired = tasks.len() <= MAX_PAIRED_TASKS;
        Disjunctive { tasks, is_paired }
    }

    pub(crate) fn views(&self, mut view: impl FnMut(Var) -> IntView) -> Vec<Task<IntView>> {
        let task = |&(start, duration): &(Var, i64)| {
            let start = view(start);
            Task {
                start,
                duration: IntView::constant(duration),
                end: start + duration,
                usage: IntView::constant(1),
            }
        };
        self.tasks.iter().map(task).collect()
    }

    /// For how long tasks start before the latest end of those that start earlier.
    fn overlap<N: Number>(&self, values: &[N]) -> N {
        let mut tasks = Vec::from_iter(
            self.tasks
                .iter()
                .map(|&(start, length)| (&values[start], length)),
        );
        tasks.sort_unstable();
        let (mut overlap, mut end) = (N::zero(), None::<N>);
        for (start, duration) in tasks {
            let free = end.unwrap_or(start.clone()).max(start.clone());
            overlap = (overlap + (free.clone() - start.clone())).min(N::from(1 << 60));
            end = Some(free.max(start.plus(duration)));
        }
        overlap
    }
}

impl Kind for Disjunctive {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        self.overlap(values).is_zero()
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    /// A task that takes no time may still not stand inside another, which only pairs can say.
    fn post(mut self, model: &mut impl Posting) -> Outcome {
        let has_pairs = self.is_paired || self.tasks.iter().any(|task| task.1 == 0);
        for pair in pairs(if has_pairs { &self.tasks } else { &[] }) {
            let (starts, durations) = (pair.map(|task| task.0), pair.map(|task| task.1));
            if durations != [0, 0] && (durations.contains(&0) || self.is_paired) {
                let is_in_order = model.auxiliary(Domain::boolean());
                model.add(Precedence {
                    starts,
                    durations,
                    is_in_order,
                })?;
            }
        }
        self.tasks = self.tasks.into_iter().filter(|task| task.1 > 0).collect();
        if self.tasks.len() > 2 || !self.is_paired {
            model.add(self)?;
        }
        Ok(())
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let (tasks, one) = (self.views(|var| encoder.view(var)), IntView::constant(1));
        if !self.is_paired {
            add_time_table(encoder, &tasks, one, Tier::Costly);
        }
        add_edge_finding(encoder, &tasks, one);
        Ok(())
    }

    fn linearise(&self, lp: &mut Linearisation) {
        add_energy_row(lp, &self.views(|var| lp.view(var)), IntView::constant(1));
    }

    fn violation(&self, invariants: &mut Invariants) {
        if !self.is_paired {
            let (it, starts) = (self.clone(), self.tasks.iter().map(|task| task.0));
            invariants
                .penalty(starts, move |values| it.overlap(values))
                .effort *= 10;
        }
    }
}

watching! { Disjunctive { tasks: BOUNDS } }

impl Propagator for Disjunctive {
    const RULE: &'static str = "EDGE FINDING";

    fn cost(&self) -> Cost {
        Cost::Long
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let is_settled = self.tasks.iter().all(|&(start, _)| space.is_fixed(start));
        for is_mirrored in [false, true] {
            let window = |&(start, duration): &(Var, i64)| {
                let (first, last) = (space.min(start), space.max(start).plus(duration));
                let (release, deadline) = if is_mirrored {
                    (-last, -first)
                } else {
                    (first, last)
                };
                Window {
                    completion: release.clone(),
                    new_release: release.clone(),
                    release,
                    deadline,
                    duration,
                    start,
                }
            };
            let mut windows: SmallVec<[_; 16]> = self.tasks.iter().map(window).collect();
            find_edges(&mut windows)?;
            for task in windows
                .into_iter()
                .filter(|task| task.new_release > task.release)
            {
                if is_mirrored {
                    space.at_most(task.start, -task.new_release.plus(task.duration))?;
                } else {
                    space.at_least(task.start, task.new_release)?;
                }
            }
        }
        Ok(Status::Unfinished.unless(is_settled))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solver;
    use crate::harness::{Case, range};

    #[test]
    fn matches_brute_force() {
        for (durations, is_paired) in [([2, 1, 3, 2], false), ([2, 0, 3, 1], true)] {
            Case::over(vec![0..=8; 4]).check(|v| Disjunctive {
                tasks: v.iter().copied().zip(durations).collect(),
                is_paired,
            });
        }
    }

    #[test]
    fn a_task_goes_after_a_set_although_after_no_one_member() {
        let solver = &mut Solver::default();
        let starts = [(0, 20), (1, 6), (1, 6)].map(|(min, max)| range(solver, min, max));
        let tasks = starts.into_iter().zip([4, 3, 3]).collect();
        solver.add(Disjunctive::new(tasks)).unwrap();
        assert_eq!(solver.min(starts[0]), 7.into());
    }
}
