//! For the learner: time-tabling with explanations. Each step of a push is explained at one point
//! in time, as Schutt, Feydy, Stuckey and Wallace do. Unlike the plain propagator it keeps its profile.

use super::Task;
use super::profile::{Segment, add_up};
use crate::constraints::prelude::*;
use crate::learning::{ExplainingPropagator, Tier, Trail, ValueLits, Wakeup};

/// A push of more steps than this is made in one.
const MAX_STEPS: i64 = 8;

impl Task<IntView> {
    /// The same on a time line that runs backwards.
    pub(super) fn mirrored(self) -> Task<IntView> {
        Task {
            start: -self.end,
            end: -self.start,
            ..self
        }
    }

    pub(super) fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        let views = [
            self.start,
            -self.start,
            self.end,
            -self.end,
            self.duration,
            self.usage,
        ];
        views.into_iter().for_each(|view| on(Wakeup::Lower(view)));
    }
}

#[derive(Clone)]
pub(super) struct TimeTable {
    /// By falling usage, so that explanations name few.
    tasks: Vec<Task<IntView>>,
    capacity: IntView,
    tier: Tier,
    /// The part of each task that the profile holds. The profile is kept until one changes.
    parts: Vec<Segment<i64>>,
    profile: smallvec::SmallVec<[Segment<i64>; 16]>,
    peak: Segment<i64>,

    causes: Vec<Lit>,
    /// The tasks that `causes` mentions, with three literals for each.
    explained: Vec<Task<IntView>>,
}

impl TimeTable {
    pub fn new(
        mut tasks: Vec<Task<IntView>>,
        capacity: IntView,
        tier: Tier,
        trail: &Trail,
    ) -> TimeTable {
        tasks.sort_by_key(|task| -trail.max(task.usage));
        let parts = vec![Segment::default(); tasks.len()];
        TimeTable {
            tasks,
            capacity,
            tier,
            parts,
            profile: Default::default(),
            peak: Segment::default(),

            causes: Vec::new(),
            explained: Vec::new(),
        }
    }

    fn update_profile(&mut self, trail: &mut Trail) {
        let mut has_changed = false;
        for (task, kept) in self.tasks.iter().zip(&mut self.parts) {
            let mut part = Segment {
                from: trail.max(task.start),
                to: trail.min(task.end),
                load: trail.min(task.usage),
            };
            if part.from >= part.to || part.load == 0 {
                part = Segment::default();
            }
            has_changed |= part != *kept;
            *kept = part;
        }
        if !has_changed {
            return;
        }
        let parts = self.parts.iter().filter(|part| part.load > 0);
        trail.work += 12 * parts.count() as u64;
        self.profile.clear();
        add_up(&self.parts, &mut self.profile);
        self.peak = self
            .profile
            .iter()
            .copied()
            .max_by_key(|segment| segment.load)
            .unwrap_or_default();
    }

    /// Starts an explanation with why the tasks other than `except` use more than `room` at `time`.
    /// Returns what they use.
    fn explain_load(
        &mut self,
        time: i64,
        room: i64,
        except: Option<usize>,
        trail: &mut Trail,
    ) -> i64 {
        let mut load = 0;
        self.causes.clear();
        self.explained.clear();
        trail.work += self.tasks.len() as u64;
        for (index, (task, part)) in self.tasks.iter().zip(&self.parts).enumerate() {
            if load > room {
                break;
            } else if part.from <= time && time < part.to && Some(index) != except {
                load += part.load;
                self.explained.push(*task);
                self.causes.extend([
                    task.start.at_most(time),
                    task.end.at_least(time + 1),
                    task.usage.at_least(part.load),
                ]);
            }
        }
        load
    }

    /// Makes the explanation of a load hold from its point in time to another of the same segment.
    fn extend_causes(&mut self, time: i64) {
        for (cause, &task) in self.causes.chunks_mut(3).zip(&self.explained) {
            cause[0] = cause[0].max(task.start.at_most(time));
            cause[1] = cause[1].max(task.end.at_least(time + 1));
        }
    }

    /// Moves the start of a task past a segment that has no room for it, or its end before.
    fn push(
        &mut self,
        index: usize,
        segment: Segment<i64>,
        is_backwards: bool,
        trail: &mut Trail,
    ) -> Outcome {
        let task = if is_backwards {
            self.tasks[index].mirrored()
        } else {
            self.tasks[index]
        };
        let (usage, duration) = (trail.min(task.usage), trail.min(task.duration));
        let to = if is_backwards {
            -segment.from
        } else {
            segment.to
        };
        while trail.min(task.start) < to {
            // A task that is short beside the segment would need too many steps.
            let is_leap = (to - trail.min(task.start)) / duration > MAX_STEPS;
            let reach = trail.min(task.end).max(trail.min(task.start) + duration);
            let point = reach.min(to) - 1;
            let real = |time: i64| if is_backwards { -time - 1 } else { time };
            let room = trail.max(self.capacity) - usage;
            let load = self.explain_load(real(point), room, Some(index), trail);
            if is_leap {
                self.extend_causes(real(to - 1));
            }
            self.causes.extend([
                self.capacity.at_most(load + usage - 1),
                task.usage.at_least(usage),
            ]);
            if trail.min(task.end) > point {
                self.causes.push(task.end.at_least(point + 1));
            } else {
                self.causes.extend([
                    task.start.at_least(point + 1 - duration),
                    task.duration.at_least(duration),
                ]);
            }
            if is_leap {
                self.causes.push(task.duration.at_least(1));
            }
            trail.imply(
                task.start.at_least(if is_leap { to } else { point + 1 }),
                &self.causes,
            )?;
        }
        Ok(())
    }

    fn fit(&mut self, index: usize, trail: &mut Trail) -> Outcome {
        let (task, own) = (self.tasks[index], self.parts[index]);
        let room = trail.max(self.capacity) - trail.min(task.usage);
        let duration = trail.min(task.duration);
        let is_full = |segment: Segment<i64>| {
            segment.load > room && !(own.from <= segment.from && segment.to <= own.to)
        };
        let mut at = self
            .profile
            .partition_point(|segment| segment.to <= trail.min(task.start));
        while let Some(&segment) = self.profile.get(at)
            && segment.from < trail.min(task.end).max(trail.min(task.start) + duration)
        {
            if is_full(segment) {
                self.push(index, segment, false, trail)?;
            }
            at += 1;
        }
        let mut at = self
            .profile
            .partition_point(|segment| segment.from < trail.max(task.end));
        while at > 0
            && self.profile[at - 1].to > trail.max(task.start).min(trail.max(task.end) - duration)
        {
            at -= 1;
            if is_full(self.profile[at]) {
                self.push(index, self.profile[at], true, trail)?;
            }
        }
        Ok(())
    }

    /// A task uses no more than is free at any time that it must occupy.
    fn limit_usage(&mut self, index: usize, trail: &mut Trail) -> Outcome {
        let (task, own) = (self.tasks[index], self.parts[index].load);
        let from = trail.max(task.start);
        let to = trail.min(task.end);
        let capacity = trail.max(self.capacity);
        if from >= to {
            return Ok(());
        }
        let occupied = self
            .profile
            .iter()
            .filter(|segment| segment.from < to && from < segment.to);
        let Some(&busiest) = occupied.max_by_key(|segment| segment.load) else {
            return Ok(());
        };
        let (time, part) = (busiest.from.max(from), self.parts[index]);
        let others = busiest.load
            - if part.from <= time && time < part.to {
                own
            } else {
                0
            };
        if others + trail.max(task.usage) <= capacity {
            return Ok(());
        }
        self.explain_load(time, others - 1, Some(index), trail);
        self.causes.extend([
            trail.upper(self.capacity),
            task.start.at_most(time),
            task.end.at_least(time + 1),
        ]);
        trail.imply(task.usage.at_most(capacity - others), &self.causes)
    }
}

impl ExplainingPropagator for TimeTable {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        self.tasks.iter().for_each(|task| task.subscribe(on));
        on(Wakeup::Lower(-self.capacity));
    }

    fn tier(&self) -> Tier {
        self.tier
    }

    fn propagate(&mut self, trail: &mut Trail, _: &ValueLits) -> Outcome {
        trail.work += 4 * self.tasks.len() as u64;
        self.update_profile(trail);
        let (peak, capacity) = (self.peak, trail.max(self.capacity));
        if peak.load > trail.min(self.capacity) {
            let room = capacity.min(peak.load - 1);
            let load = self.explain_load(peak.from.midpoint(peak.to - 1), room, None, trail);
            trail.imply(self.capacity.at_least(load), &self.causes)?;
        }
        for index in 0..self.tasks.len() {
            let task = self.tasks[index];
            if trail.max(task.usage) + peak.load <= capacity || trail.min(task.duration) == 0 {
                continue;
            } else if trail.max(task.usage) > capacity {
                trail.imply(
                    task.usage.at_most(capacity),
                    &[trail.upper(self.capacity), task.duration.at_least(1)],
                )?;
            }
            if trail.min(task.usage) + peak.load > capacity
                && !(trail.is_fixed(task.start) && trail.is_fixed(task.end))
            {
                trail.work += 12;
                self.fit(index, trail)?;
            }
            if !trail.is_fixed(task.usage) {
                trail.work += self.profile.len() as u64;
                self.limit_usage(index, trail)?;
            }
        }
        Ok(())
    }
}
