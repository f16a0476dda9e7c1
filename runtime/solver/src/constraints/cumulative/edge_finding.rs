//! For the learner: time-table edge finding, after Vilím. A window of time must hold the energy of
//! the tasks that lie within it, and the compulsory parts of the others. A task for which that leaves
//! too little room starts later. On mirrored tasks it prunes ends.

use super::Task;
use crate::constraints::all_but;
use crate::constraints::prelude::*;
use crate::learning::{ExplainingPropagator, Tier, Trail, ValueLits, Wakeup};

/// The bounds of a task in the last run, with its least duration and usage.
#[derive(Clone, Copy)]
struct Window {
    task: Task<IntView>,
    release: i64,
    deadline: i64,
    duration: i64,
    usage: i64,
    /// The energy of all compulsory parts before its release, and before its deadline.
    before: [i64; 2],
}

impl Window {
    /// The length of its compulsory part between two times.
    fn compulsory(&self, from: i64, to: i64) -> i64 {
        ((self.release + self.duration).min(to) - (self.deadline - self.duration).max(from)).max(0)
    }

    /// The least time that it runs between two times, wherever it starts.
    fn least_overlap(&self, from: i64, to: i64) -> i64 {
        let early = self.release + self.duration - from;
        let late = to - self.deadline + self.duration;
        early.min(late).min(self.duration).min(to - from).max(0)
    }
}

/// Times, usages and their products must be far from overflow.
#[derive(Clone)]
pub(super) struct EdgeFinding {
    /// By release, when it last ran.
    windows: Vec<Window>,
    capacity: IntView,
    deadlines: Vec<(i64, i64)>,
}

impl EdgeFinding {
    pub fn both_ways(tasks: &[Task<IntView>], capacity: IntView) -> [EdgeFinding; 2] {
        let window = |task| Window {
            task,
            release: 0,
            deadline: 0,
            duration: 0,
            usage: 0,
            before: [0; 2],
        };
        [|task| task, Task::mirrored].map(|oriented| EdgeFinding {
            windows: tasks.iter().copied().map(oriented).map(window).collect(),
            capacity,
            deadlines: Vec::new(),
        })
    }

    fn read_bounds(&mut self, trail: &Trail) {
        for window in &mut self.windows {
            let task = window.task;
            (window.release, window.deadline) = (trail.min(task.start), trail.max(task.end));
            (window.duration, window.usage) = (trail.min(task.duration), trail.min(task.usage));
        }
        self.windows.sort_by_key(|window| window.release);
        let fixed: Vec<Window> = self
            .windows
            .iter()
            .copied()
            .filter(|window| window.compulsory(window.release, window.deadline) > 0)
            .collect();
        let before = |time| {
            fixed
                .iter()
                .map(|other| other.usage * other.compulsory(other.release, time))
                .sum()
        };
        self.deadlines.clear();
        for window in self
            .windows
            .iter_mut()
            .filter(|window| window.has_free_energy())
        {
            window.before = [before(window.release), before(window.deadline)];
            self.deadlines.push((window.deadline, window.before[1]));
        }
        self.deadlines.sort_unstable();
        self.deadlines.dedup();
    }

    /// Why the tasks other than `except` need more than `room` energy between two times.
    fn explain(
        &self,
        from: i64,
        to: i64,
        room: i64,
        except: Option<usize>,
        trail: &Trail,
    ) -> Vec<Lit> {
        let others = || all_but(&self.windows, except);
        let mut excess = others()
            .map(|window| window.usage * window.least_overlap(from, to))
            .sum::<i64>()
            - room
            - 1;
        debug_assert!(excess >= 0);
        let mut causes = vec![trail.upper(self.capacity)];
        for window in others().filter(|window| window.usage > 0) {
            let (task, mut overlap) = (window.task, window.least_overlap(from, to));
            let dropped = overlap.min(excess / window.usage);
            (overlap, excess) = (overlap - dropped, excess - dropped * window.usage);
            if overlap > 0 {
                causes.extend([
                    task.start.at_least(from + overlap - window.duration),
                    task.end.at_most(to - overlap + window.duration),
                    task.duration.at_least(window.duration),
                    task.usage.at_least(window.usage),
                ]);
            }
        }
        causes
    }

    /// Makes a task start so late that it spends no more of a window than the others leave it.
    fn delay(&self, index: usize, from: i64, to: i64, free: i64, trail: &mut Trail) -> Outcome {
        let Window {
            task,
            duration,
            usage,
            ..
        } = self.windows[index];
        let allowed = free / usage + self.windows[index].compulsory(from, to);
        if trail.min(task.start) >= to - allowed {
            return Ok(());
        }
        let room = trail.max(self.capacity) * (to - from) - (allowed + 1) * usage;
        let mut causes = self.explain(from, to, room, Some(index), trail);
        causes.extend([
            task.start.at_least(from + allowed + 1 - duration),
            task.duration.at_least(duration),
            task.usage.at_least(usage),
        ]);
        trail.imply(task.start.at_least(to - allowed), &causes)
    }
}

impl Window {
    /// Whether it has energy beyond its compulsory part.
    fn has_free_energy(&self) -> bool {
        self.usage > 0 && self.duration > 0 && self.release + self.duration < self.deadline
    }
}

impl ExplainingPropagator for EdgeFinding {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        self.windows
            .iter()
            .for_each(|window| window.task.subscribe(on));
        on(Wakeup::Lower(-self.capacity));
    }

    fn tier(&self) -> Tier {
        Tier::Redundant
    }

    fn propagate(&mut self, trail: &mut Trail, _: &ValueLits) -> Outcome {
        self.read_bounds(trail);
        trail.work += (self.windows.len() * (4 + 3 * self.deadlines.len())) as u64;
        let capacity = trail.max(self.capacity);
        for &(to, before_end) in &self.deadlines {
            // The free energy of the tasks within the window, and the task that would add most to it
            // by starting at its release.
            let (mut inside, mut straddling) = (0, (0, 0));
            let released = self
                .windows
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, window)| window.has_free_energy() && window.release < to);
            for (index, window) in released {
                let from = window.release;
                let energy =
                    window.usage * (window.duration.min(to - from) - window.compulsory(from, to));
                if window.deadline <= to {
                    inside += energy;
                } else {
                    straddling = straddling.max((energy, index));
                }
                let free = capacity * (to - from) - inside - (before_end - window.before[0]);
                if free < 0 {
                    return trail.fail(&self.explain(
                        from,
                        to,
                        capacity * (to - from),
                        None,
                        trail,
                    ));
                } else if straddling.0 > free {
                    self.delay(straddling.1, from, to, free, trail)?;
                }
            }
        }
        Ok(())
    }
}
