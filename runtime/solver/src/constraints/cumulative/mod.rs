//! Tasks never use more of a resource together than its capacity.

mod edge_finding;
mod explained_time_table;
mod profile;
mod time_table;

use smallvec::SmallVec;

use super::prelude::*;
use super::{Product, pairs};
use crate::learning::Tier;
use crate::model::{Comparison, Relation};
use edge_finding::EdgeFinding;
use explained_time_table::TimeTable;
use profile::{Segment, add_up};

/// `start + duration = end`, where neither the duration nor the usage is negative. A task that
/// takes no time uses nothing.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Task<V = Var> {
    pub start: V,
    pub duration: V,
    pub end: V,
    pub usage: V,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Cumulative {
    pub tasks: Box<[Task]>,
    pub capacity: Var,
}

impl<V> From<[V; 4]> for Task<V> {
    fn from([start, duration, end, usage]: [V; 4]) -> Task<V> {
        Task {
            start,
            duration,
            end,
            usage,
        }
    }
}

impl Task {
    fn vars(self) -> [Var; 4] {
        [self.start, self.duration, self.end, self.usage]
    }

    /// The same task, which uses nothing unless the Boolean `present` is 1.
    pub(crate) fn optional(self, model: &mut impl Posting, present: Var) -> Result<Task, Failure> {
        model.intersect(present, &Domain::boolean())?;
        model.at_least(self.usage, 0.into())?;
        let usage = model.auxiliary(Domain::all());
        if let Some(known) = model.value(self.usage) {
            let mut equation = Comparison::of([(-1, usage)], Relation::Equal, 0);
            equation.terms.push((known, present));
            equation.post(model)?;
        } else {
            model.add(Product {
                x: self.usage,
                y: present,
                z: usage,
            })?;
        }
        Ok(Task { usage, ..self })
    }
}

impl Cumulative {
    pub(crate) fn views(&self, mut view: impl FnMut(Var) -> IntView) -> Vec<Task<IntView>> {
        self.tasks
            .iter()
            .map(|task| task.vars().map(&mut view).into())
            .collect()
    }

    /// The usage beyond the capacity, added up over time.
    fn overload<N: Number>(&self, values: &[N]) -> N {
        let value = |var: Var| values[var].clone();
        let part = |task: &Task| Segment {
            from: value(task.start),
            to: value(task.end),
            load: value(task.usage),
        };
        let mut profile = SmallVec::new();
        add_up(&Vec::from_iter(self.tasks.iter().map(part)), &mut profile);
        let start = (-value(self.capacity)).max(N::zero());
        profile
            .into_iter()
            .fold(start, |sum, Segment { from, to, load }| {
                let excess = (load - value(self.capacity)).max(N::zero());
                (sum + excess.times(&(to - from))).min(N::from(1 << 60))
            })
    }
}

pub(super) fn add_time_table(
    encoder: &mut Encoder,
    tasks: &[Task<IntView>],
    capacity: IntView,
    tier: Tier,
) {
    let table = TimeTable::new(tasks.into(), capacity, tier, &encoder.learner.trail);
    encoder.learner.add_propagator(table);
}

/// Does nothing for many tasks, or where times multiplied by usages could overflow.
pub(super) fn add_edge_finding(encoder: &mut Encoder, tasks: &[Task<IntView>], capacity: IntView) {
    let trail = &encoder.learner.trail;
    let horizon = |task: &Task<IntView>| trail.min(task.start).abs().max(trail.max(task.end).abs());
    let time = tasks.iter().map(horizon).max().unwrap_or(0);
    let usages = tasks.iter().map(|task| trail.max(task.usage));
    let energy = time.saturating_mul(usages.fold(trail.max(capacity), i64::saturating_add));
    if (3..=encoder.parameters.edge_finding_tasks).contains(&tasks.len()) && energy < 1 << 50 {
        for propagator in EdgeFinding::both_ways(tasks, capacity) {
            encoder.learner.add_propagator(propagator);
        }
    }
}

/// Gives a Boolean to the order of each two tasks that cannot overlap. In a learned clause it says
/// more than their starts do.
fn add_orders(encoder: &mut Encoder, tasks: &[Task<IntView>], capacity: IntView) {
    let (trail, most) = (&encoder.learner.trail, encoder.parameters.task_pairs);
    let is_disjunctive = |[b, a]: &[Task<IntView>; 2]| {
        trail.min(a.usage) + trail.min(b.usage) > trail.max(capacity)
            && trail.min(a.duration).min(trail.min(b.duration)) > 0
            && trail.max(a.end) > trail.min(b.start)
            && trail.max(b.end) > trail.min(a.start)
    };
    let found = Vec::from_iter(pairs(tasks).filter(is_disjunctive).take(most as usize + 1));
    if !encoder.affords(8 * found.len() as i64, 8 * most) {
        return;
    }
    for [a, b] in found {
        let known = &mut encoder.ordered_tasks;
        if !known.contains(&(b.end, a.start)) && known.insert((a.end, b.start)) {
            let is_in_order = encoder.learner.new_boolean();
            encoder.learner.add_order(is_in_order, a.end, b.start);
            encoder.learner.add_order(!is_in_order, b.end, a.start);
        }
    }
}

/// The energy of all tasks fits between the first start and the last end.
pub(super) fn add_energy_row(lp: &mut Linearisation, tasks: &[Task<IntView>], capacity: IntView) {
    let trail = lp.trail();
    let first = tasks.iter().map(|task| trail.min(task.start)).min();
    let last = tasks.iter().map(|task| trail.max(task.end)).max();
    let energies = tasks
        .iter()
        .map(|task| match trail.is_fixed(task.duration) {
            true => (trail.min(task.duration), task.usage),
            false => (trail.min(task.usage), task.duration),
        });
    let available = first
        .zip(last)
        .map(|(first, last)| (first - last, capacity));
    lp.row(energies.chain(available).collect(), 0);
}

impl Kind for Cumulative {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let is_task = |task: &Task| {
            let [start, duration, end, usage] = task.vars().map(|var| values[var].clone());
            !duration.is_negative() && !usage.is_negative() && start + duration == end
        };
        self.tasks.iter().all(is_task) && self.overload(values).is_zero()
    }

    fn simplify(self, model: &mut impl Posting) -> Simplified<Self> {
        for task in &self.tasks {
            model.at_least(task.duration, 0.into())?;
            model.at_least(task.usage, 0.into())?;
        }
        Ok(Some(self))
    }

    fn post(self, model: &mut impl Posting) -> Outcome {
        for task in &self.tasks {
            model.at_least(task.duration, 0.into())?;
            let terms = [(1, task.start), (1, task.duration), (-1, task.end)];
            Comparison::of(terms, Relation::Equal, 0).post(model)?;
        }
        model.add(self)
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let capacity = encoder.view(self.capacity);
        let mut tasks = self.views(|var| encoder.view(var));
        let trail = &encoder.learner.trail;
        tasks.retain(|task| trail.max(task.duration) > 0 && trail.max(task.usage) > 0);
        add_time_table(encoder, &tasks, capacity, Tier::Costly);
        add_orders(encoder, &tasks, capacity);
        add_edge_finding(encoder, &tasks, capacity);
        Ok(())
    }

    fn linearise(&self, lp: &mut Linearisation) {
        add_energy_row(lp, &self.views(|var| lp.view(var)), lp.view(self.capacity));
    }

    fn violation(&self, invariants: &mut Invariants) {
        let it = self.clone();
        let vars = self
            .tasks
            .iter()
            .flat_map(|task| [task.start, task.end, task.usage]);
        let overload = move |values: &[i64]| it.overload(values);
        invariants
            .penalty(vars.chain([self.capacity]), overload)
            .effort *= 10;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, range};

    #[test]
    fn one_task_matches_brute_force() {
        Case::over([0..=3, -1..=2, 0..=4, -1..=3, -1..=3]).check(|v| Cumulative {
            tasks: [[v[0], v[1], v[2], v[3]].into()].into(),
            capacity: v[4],
        });
    }

    #[test]
    fn three_tasks_match_brute_force() {
        let holds = |v: &[i64]| {
            let tasks = [(v[0], v[3], 2), (v[1], 2, v[4]), (v[2], 3, 1)];
            let running = |time| {
                tasks
                    .iter()
                    .filter(move |it| (it.0..it.0 + it.1).contains(&time))
            };
            let fits = |time| running(time).map(|task| task.2).sum::<i64>() <= 3;
            v[4] >= 0 && (-1..12).all(fits)
        };
        let case = Case::over([0..=5, -1..=5, 0..=4, 0..=3, -1..=4]);
        case.defined_by(holds).check_posting(|solver, v| {
            let [one, two, capacity] = [1, 2, 3].map(|value| range(solver, value, value));
            let tasks = [(v[0], v[3], two), (v[1], two, v[4]), (v[2], capacity, one)];
            let task =
                |(start, length, usage)| [start, length, range(solver, -9, 20), usage].into();
            let tasks = tasks.map(task).into();
            Cumulative { tasks, capacity }.post(solver)
        });
    }
}
