//! Time-tabling: the compulsory parts of the tasks push the others away. A task without one pushes
//! nothing, but overload checking fails where the energy of some tasks does not fit between their
//! earliest start and their latest end.

use smallvec::SmallVec;

use super::profile::{Segment, add_up};
use super::{Cumulative, Task};
use crate::constraints::prelude::*;

type Few<T> = SmallVec<[T; 16]>;

impl Task {
    /// Moves the task off the segments that have no room for it, and says whether it had to. `own`
    /// is its part of the profile.
    #[inline]
    fn fit<S: Space>(
        &self,
        space: &mut S,
        own: &Segment<S::Int>,
        profile: &[Segment<S::Int>],
        capacity: &S::Int,
    ) -> Result<bool, Failure> {
        let is_own = |segment: &&Segment<S::Int>| own.from <= segment.from && segment.to <= own.to;
        if space.max(self.usage) > own.load || own.load > *capacity {
            let most = profile
                .iter()
                .filter(is_own)
                .map(|segment| segment.load.clone())
                .max();
            let others = most.map_or(S::Int::zero(), |load| load - own.load.clone());
            space.at_most(self.usage, capacity.clone() - others)?;
        }
        let (start, end) = (space.min(self.start), space.max(self.end));
        if start == own.from && end == own.to {
            return Ok(false);
        }
        let room = capacity.clone() - own.load.clone();
        let duration = space.min(self.duration);
        // These tests are unpredictable. With `&&` for `&`, a project takes a tenth longer.
        let is_full = |segment: &Segment<S::Int>| (segment.load > room) & !is_own(&segment);
        let mut earliest = start.clone();
        let mut reach = own.to.clone().max(start.clone() + duration.clone());
        for segment in profile {
            if segment.from >= reach {
                break;
            } else if is_full(segment) & (earliest < segment.to) {
                earliest = segment.to.clone();
                reach = reach.max(earliest.clone() + duration.clone());
            }
        }
        let mut latest = end.clone();
        let mut reach = own.from.clone().min(end.clone() - duration.clone());
        for segment in profile.iter().rev() {
            if segment.to <= reach {
                break;
            } else if is_full(segment) & (segment.from < latest) {
                latest = segment.from.clone();
                reach = reach.min(latest.clone() - duration.clone());
            }
        }
        let is_pushed = earliest > start || latest < end;
        space.at_least(self.start, earliest)?;
        space.at_most(self.end, latest).map(|()| is_pushed)
    }
}

impl Cumulative {
    /// Whether the tasks that lie within some stretch of time need more than it has to give. Tasks
    /// with huge numbers are left out.
    fn is_overloaded<S: Space>(&self, space: &S) -> bool {
        let small = |number: S::Int| number.to_int().to_machine().filter(|n| n.abs() < 1 << 30);
        let Some(capacity) = small(space.max(self.capacity)) else {
            return false;
        };
        // Each window has the resource that is elapsed by its start, its end, and its energy.
        let (mut windows, mut all_energy, mut latest) = (Few::new(), 0_i64, i64::MIN);
        for task in &self.tasks {
            let [duration, usage, from] =
                [task.duration, task.usage, task.start].map(|var| small(space.min(var)));
            if let (Some(duration), Some(usage), Some(from), Some(to)) =
                (duration, usage, from, small(space.max(task.end)))
                && all_energy < 1 << 61
            {
                windows.push([capacity * from, to, duration * usage]);
                (all_energy, latest) = (all_energy + duration * usage, latest.max(to));
            }
        }
        windows.sort_unstable_by_key(|&[elapsed, ..]| -elapsed);
        let is_overloaded_by = |deadline: i64| {
            let (limit, mut total, mut most) = (capacity * deadline, 0, i64::MIN);
            for &[elapsed, to, energy] in &windows {
                total += if to <= deadline { energy } else { 0 };
                most = most.max(total + elapsed.min(limit));
            }
            most > limit
        };
        // Tasks often share the last deadline. Trying another twice costs less than sorting them.
        let earlier = windows
            .iter()
            .map(|&[_, to, _]| to)
            .filter(|&to| to < latest);
        !windows.is_empty() && earlier.chain([latest]).any(is_overloaded_by)
    }
}

impl Watching for Cumulative {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        let vars = self.tasks.iter().flat_map(|task| task.vars());
        vars.chain([self.capacity])
            .for_each(|var| on(var, Events::BOUNDS));
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        for task in &mut self.tasks {
            *task = task.vars().map(&mut *renamed).into();
        }
        self.capacity = renamed(self.capacity);
    }
}

impl Propagator for Cumulative {
    const RULE: &'static str = "TIME-TABLE";

    fn cost(&self) -> Cost {
        Cost::Long
    }

    fn fits_machine(&self, magnitude: &impl Fn(Var) -> u64) -> bool {
        self.tasks
            .iter()
            .map(|task| u128::from(magnitude(task.usage)))
            .sum::<u128>()
            < 1 << 61
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let part = |task: &Task| Segment {
            from: space.max(task.start),
            to: space.min(task.end),
            load: space.min(task.usage),
        };
        let (mut parts, mut profile) = (Few::new(), Few::new());
        parts.extend(self.tasks.iter().map(part));
        add_up(&parts, &mut profile);
        let is_settled = self.tasks.iter().all(|task| {
            [task.start, task.end, task.usage]
                .iter()
                .all(|&var| space.is_fixed(var))
        });
        let capacity = space.max(self.capacity);
        require(profile.iter().all(|segment| segment.load <= capacity))?;
        let peak = profile.iter().map(|segment| &segment.load).max().cloned();
        let peak = peak.unwrap_or(S::Int::zero());
        space.at_least(self.capacity, peak.clone())?;
        let (least_room, mut is_pushed) = (capacity.clone() - peak, false);
        for (task, own) in self.tasks.iter().zip(&parts) {
            if space.max(task.usage) > least_room && space.min(task.duration).is_positive() {
                is_pushed |= task.fit(space, own, &profile, &capacity)?;
            }
        }
        // After a push there will be another run.
        require(is_pushed || is_settled || !self.is_overloaded(space))?;
        Ok(Status::Unfinished.unless(is_settled))
    }
}
