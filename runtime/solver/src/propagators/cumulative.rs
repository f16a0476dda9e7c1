//! Tasks never use more of a resource together than its capacity. By time-tabling: the parts that
//! tasks must occupy push the others away. Tasks that are still loose push nothing, but fail where
//! their work does not fit between their earliest start and their latest end.

use smallvec::SmallVec;

use super::{Cost, Propagator, Status, rename_all};
use crate::number::Number;
use crate::space::{Events, Failure, Space, Var, require};

/// `start + duration = end`, where the duration is positive and the usage is not negative.
#[derive(Clone, Copy)]
pub struct Task {
    pub start: Var,
    pub duration: Var,
    pub end: Var,
    pub usage: Var,
}

#[derive(Clone)]
pub(crate) struct Cumulative {
    pub tasks: Box<[Task]>,
    pub capacity: Var,
}

/// A stretch of time in which the tasks must use this much.
struct Segment<N> {
    from: N,
    to: N,
    load: N,
}

type Few<T> = SmallVec<[T; 16]>;

fn profile<N: Number>(parts: &[Segment<N>]) -> Few<Segment<N>> {
    let parts = parts.iter().filter(|part| part.from < part.to && part.load.is_positive());
    let mut changes = Few::new();
    for part in parts {
        changes.push((part.from.clone(), part.load.clone()));
        changes.push((part.to.clone(), part.load.negated()));
    }
    changes.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    let mut load = N::zero();
    let segment = |pair: &[(N, N)]| {
        load = load.clone() + pair[0].1.clone();
        (pair[0].0 < pair[1].0 && load.is_positive()).then(|| Segment {
            from: pair[0].0.clone(),
            to: pair[1].0.clone(),
            load: load.clone(),
        })
    };
    changes.windows(2).filter_map(segment).collect()
}

impl Cumulative {
    /// Whether the tasks that lie within some stretch of time need more than it has to give. Tasks
    /// with huge numbers are left out.
    fn is_overloaded<S: Space>(&self, space: &S) -> bool {
        let small = |number: S::Int| number.to_int().to_machine().filter(|n| n.abs() < 1 << 30);
        let Some(capacity) = small(space.max(self.capacity)) else { return false };
        let window = |task: &Task| {
            let work = small(space.min(task.duration))? * small(space.min(task.usage))?;
            Some([small(space.min(task.start))?, small(space.max(task.end))?, work])
        };
        let mut windows: Few<_> = self.tasks.iter().filter_map(window).collect();
        windows.sort_unstable_by_key(|&[from, ..]| -from);
        let mut deadlines: Few<_> = windows.iter().map(|&[_, to, _]| to).collect();
        deadlines.sort_unstable();
        deadlines.dedup();
        deadlines.into_iter().any(|deadline| {
            let mut total = 0;
            windows.iter().any(|&[from, to, work]| {
                total += work * i64::from(to <= deadline);
                total > capacity * (deadline - from).max(0)
            })
        })
    }
}

impl Propagator for Cumulative {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        let vars =
            self.tasks.iter().flat_map(|task| [task.start, task.duration, task.end, task.usage]);
        vars.chain([self.capacity]).for_each(|var| on(var, Events::BOUNDS));
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        let vars = self
            .tasks
            .iter_mut()
            .flat_map(|task| [&mut task.start, &mut task.duration, &mut task.end, &mut task.usage]);
        rename_all(vars.chain([&mut self.capacity]), renamed);
    }

    fn cost(&self) -> Cost {
        Cost::Long
    }

    fn fits_machine(&self, magnitude: &impl Fn(Var) -> u64) -> bool {
        self.tasks.iter().map(|task| u128::from(magnitude(task.usage))).sum::<u128>() < 1 << 61
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let part = |task: &Task| Segment {
            from: space.max(task.start),
            to: space.min(task.end),
            load: space.min(task.usage),
        };
        let parts: Few<_> = self.tasks.iter().map(part).collect();
        let is_settled = self
            .tasks
            .iter()
            .all(|task| [task.start, task.end, task.usage].iter().all(|&var| space.is_fixed(var)));
        let (profile, capacity) = (profile(&parts), space.max(self.capacity));
        require(profile.iter().all(|segment| segment.load <= capacity))?;
        let peak = profile.iter().map(|segment| &segment.load).max().cloned();
        let (room, mut is_pushed) = (capacity.clone() - peak.unwrap_or(S::Int::zero()), false);
        for (task, own) in self.tasks.iter().zip(&parts) {
            space.at_most(task.usage, capacity.clone())?;
            if space.max(task.usage) <= room
                || [task.start, task.end, task.usage].iter().all(|&var| space.is_fixed(var))
            {
                continue;
            }
            let is_own =
                |segment: &Segment<S::Int>| own.from <= segment.from && segment.to <= own.to;
            let room = |segment: &Segment<S::Int>| capacity.clone() - segment.load.clone();
            let is_full = |segment: &&Segment<S::Int>| own.load > room(segment) && !is_own(segment);
            let duration = space.min(task.duration);
            for segment in profile.iter().filter(is_full) {
                let start = space.min(task.start);
                if start < segment.to
                    && segment.from < space.min(task.end).max(start + duration.clone())
                {
                    space.at_least(task.start, segment.to.clone())?;
                    is_pushed = true;
                }
            }
            for segment in profile.iter().rev().filter(is_full) {
                let end = space.max(task.end);
                if segment.from < end
                    && space.max(task.start).min(end - duration.clone()) < segment.to
                {
                    space.at_most(task.end, segment.from.clone())?;
                    is_pushed = true;
                }
            }
            if let Some(least) = profile.iter().filter(|segment| is_own(segment)).map(room).min() {
                space.at_most(task.usage, least + own.load.clone())?;
            }
        }
        // After a push there will be another run.
        require(is_pushed || is_settled || !self.is_overloaded(space))?;
        Ok(Status::Unfinished.unless(is_settled))
    }
}

#[cfg(test)]
mod tests {
    use super::Task;
    use crate::harness::Case;
    use crate::{Domain, Global, Origin};

    #[test]
    fn matches_brute_force() {
        let holds = |v: &[i64]| {
            let tasks = [(v[0], v[3], 2), (v[1], 2, v[4]), (v[2], 3, 1)];
            let load = |time| {
                tasks
                    .iter()
                    .filter(|task| (task.0..task.0 + task.1).contains(&time))
                    .map(|task| task.2)
                    .sum::<i64>()
            };
            v[3] > 0 && v[4] >= 0 && (-1..12).all(|time| load(time) <= 3)
        };
        Case::over([0..=5, -1..=5, 0..=4, 0..=3, -1..=4], holds).check(|solver, v| {
            let [one, two, three] =
                [1, 2, 3].map(|value| solver.new_var(Domain::singleton(value.into())));
            let tasks = [(v[0], v[3], two), (v[1], two, v[4]), (v[2], three, one)];
            let tasks = tasks.map(|(start, duration, usage)| Task {
                start,
                duration,
                end: solver.new_var(Domain::all()),
                usage,
            });
            solver
                .post_global(Global::Cumulative { tasks: tasks.into(), capacity: three }, Origin(0))
                .map(drop)
        });
    }
}
