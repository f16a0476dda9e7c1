//! The neighbourhoods: which part of a solution is searched again.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::Model;
use crate::constraints::{Circuit, Constraint, Subcircuit, Task};
use crate::learning::{IntView, Trail};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Neighbourhood {
    Random,
    /// Variables that stand together in the list, as a row of a roster does.
    Consecutive,
    /// Variables with the same or neighbouring values, as the items of a few bins have.
    SimilarValues,
    /// Variables that constraints link to a random one.
    ConstraintGraph,
    /// Variables that constraints link to a term of the objective that could be lower.
    CostImpact,
    /// The tasks in a window of time, or random ones. The others keep their order, and may move.
    TimeWindow,
    RandomTasks,
    /// A few runs of consecutive nodes on each tour.
    TourSegments,
}

/// What stays of a solution, and what does not.
#[derive(Default)]
pub(super) struct Fragment {
    pub fixed: Vec<IntView>,
    /// Ends, each with a start that it does not pass.
    pub orders: Vec<(IntView, IntView)>,
    pub freed: Vec<IntView>,
    pub work: u64,
}

pub(super) struct Neighbourhoods {
    /// The decision variables, each once, and for each variable of the learner whether it is one.
    decisions: Vec<IntView>,
    is_decision: Vec<bool>,
    /// The variables of each constraint, and the constraints of each variable.
    scopes: Vec<Box<[usize]>>,
    occurrences: Vec<Vec<u32>>,
    max_scope: usize,
    /// The terms of the objective, each with its least value.
    terms: Vec<(IntView, i64)>,
    /// The tasks of each resource, and the successors of each tour, counting from 1.
    resources: Vec<Vec<Task<IntView>>>,
    tours: Vec<Vec<IntView>>,
}

impl Neighbourhoods {
    pub fn new(model: &Model, trail: &Trail) -> Neighbourhoods {
        let mapping = &model.encoding.mapping;
        let cost = model.cost.map_or(0, |it| it.var.variable());
        let view = |var| mapping.view(var).expect("the variable was encoded");
        let mut is_decision = vec![false; model.variable_count()];
        let mut decisions = model.views[..model.decisions].to_vec();
        decisions.retain(|&view| {
            let variable = view.var.variable();
            !trail.is_fixed(view)
                && variable != cost
                && !std::mem::replace(&mut is_decision[variable], true)
        });
        let mut occurrences = vec![Vec::new(); model.variable_count()];
        let (mut scopes, mut resources, mut tours) = (Vec::new(), Vec::new(), Vec::new());
        for constraint in model.problem.in_posting_order() {
            let mut scope = Vec::new();
            constraint.scope(&mut |var| scope.extend(mapping.variable(var)));
            scope.sort_unstable();
            scope.dedup();
            if scope.len() > 1 {
                scope
                    .iter()
                    .for_each(|&it| occurrences[it].push(scopes.len() as u32));
                scopes.push(scope.into());
            }
            if let Constraint::Cumulative(resource) = constraint {
                let mut tasks = resource.views(view);
                tasks.retain(|task| trail.max(task.duration) > 0 && trail.max(task.usage) > 0);
                resources.push(tasks);
            } else if let Constraint::Disjunctive(machine) = constraint {
                resources.push(machine.views(view));
            } else if let Constraint::Circuit(Circuit { successors })
            | Constraint::Subcircuit(Subcircuit { successors }) = constraint
            {
                tours.push(successors.iter().copied().map(view).collect());
            }
        }
        occurrences[cost].clear();
        Neighbourhoods {
            terms: model.terms.iter().map(|&it| (it, trail.min(it))).collect(),
            max_scope: model.parameters.lns.max_scope,
            decisions,
            is_decision,
            scopes,
            occurrences,
            resources,
            tours,
        }
    }

    pub fn available(&self) -> impl Iterator<Item = Neighbourhood> {
        use Neighbourhood::*;
        let special = [
            (CostImpact, self.terms.len() > 2),
            (TimeWindow, !self.resources.is_empty()),
            (RandomTasks, !self.resources.is_empty()),
            (TourSegments, !self.tours.is_empty()),
        ];
        let special = special
            .into_iter()
            .filter_map(|(kind, is_available)| is_available.then_some(kind));
        [Random, Consecutive, SimilarValues, ConstraintGraph]
            .into_iter()
            .chain(special)
    }

    /// `size` is the share to free, and `values` is the solution.
    pub fn draw(&self, kind: Neighbourhood, size: f64, values: &[i64], rng: &mut Rng) -> Fragment {
        let mut order = self.decisions.clone();
        let count = ((size * order.len() as f64).ceil() as usize + 1).min(order.len());
        let mut work = 10 * order.len() as u64;
        match kind {
            _ if order.is_empty() => {}
            Neighbourhood::TimeWindow | Neighbourhood::RandomTasks => {
                return self.draw_tasks(kind, size, values, rng);
            }
            Neighbourhood::TourSegments => return draw_segments(&self.tours, size, values, rng),
            Neighbourhood::Random => rng.shuffle(&mut order),
            Neighbourhood::Consecutive => {
                for part in 0..rng.usize(1..=2) {
                    let rest = &mut order[part * count / 2..];
                    rest.rotate_left(rng.usize(..rest.len()));
                }
            }
            Neighbourhood::SimilarValues => {
                rng.shuffle(&mut order);
                let centres =
                    [0, rng.usize(..order.len().min(2))].map(|at| order[at].value_in(values));
                order.sort_by_key(|view| {
                    centres
                        .map(|centre| (view.value_in(values) - centre).abs())
                        .into_iter()
                        .min()
                });
            }
            Neighbourhood::ConstraintGraph | Neighbourhood::CostImpact => {
                let costly: Vec<IntView> = self
                    .terms
                    .iter()
                    .filter(|(view, least)| view.value_in(values) > *least)
                    .map(|term| term.0)
                    .collect();
                let seeds = if kind == Neighbourhood::CostImpact && !costly.is_empty() {
                    &costly
                } else {
                    &self.decisions
                };
                let freed = self.walk(seeds[rng.usize(..seeds.len())], count, rng, &mut work);
                rng.shuffle(&mut order);
                order.sort_by_key(|view| !freed.contains(&view.var.variable()));
            }
        }
        Fragment {
            fixed: order.split_off(count),
            freed: order,
            work,
            ..Fragment::default()
        }
    }

    /// A breadth-first search of the constraint graph from a seed, until it has met `count`
    /// decision variables.
    fn walk(&self, seed: IntView, count: usize, rng: &mut Rng, work: &mut u64) -> FxHashSet<usize> {
        let mut met = FxHashSet::from_iter([seed.var.variable()]);
        let mut used = FxHashSet::default();
        let (mut queue, mut next, mut found) = (vec![seed.var.variable()], 0, 0);
        while found < count && next < queue.len() {
            let pick = rng.usize(next..queue.len().min(next + count));
            queue.swap(next, pick);
            let scopes = &self.occurrences[queue[next]];
            next += 1;
            let first = rng.usize(..scopes.len().max(1));
            for &number in scopes[first..]
                .iter()
                .chain(&scopes[..first])
                .take(4 * self.max_scope)
            {
                let scope = &self.scopes[number as usize];
                if found >= count || scope.len() > self.max_scope.max(count) || !used.insert(number)
                {
                    continue;
                }
                *work += 10 * scope.len() as u64;
                for &variable in scope.iter().filter(|&&it| met.insert(it)) {
                    found += usize::from(self.is_decision[variable]);
                    queue.push(variable);
                }
            }
        }
        met
    }

    fn draw_tasks(
        &self,
        kind: Neighbourhood,
        size: f64,
        values: &[i64],

        rng: &mut Rng,
    ) -> Fragment {
        let resources = &self.resources;
        let mut starts: Vec<IntView> = resources.iter().flatten().map(|task| task.start).collect();
        starts.sort_unstable_by_key(|start| (start.value_in(values), *start));
        starts.dedup();
        let count = ((size * starts.len() as f64).ceil() as usize + 1).min(starts.len());
        if kind == Neighbourhood::RandomTasks {
            rng.shuffle(&mut starts);
        }
        let first = rng
            .usize(..=starts.len())
            .saturating_sub(count / 2)
            .min(starts.len() - count);
        let mut fragment = Fragment {
            freed: starts[first..first + count].to_vec(),
            ..Fragment::default()
        };
        let variables = |views: &[IntView]| {
            views
                .iter()
                .map(|view| view.var.variable())
                .collect::<FxHashSet<_>>()
        };
        let freed = variables(&fragment.freed);
        for resource in resources {
            let stays = resource.iter().filter(|task| {
                !freed.contains(&task.start.var.variable())
                    && task.usage.value_in(values) > 0
                    && task.duration.value_in(values) > 0
            });
            let mut tasks: Vec<_> = stays
                .map(|task| (task.end.value_in(values), task.start.value_in(values), task))
                .collect();
            tasks.sort_unstable_by_key(|&(end, start, _)| (end, start));
            fragment.work += 60 * tasks.len() as u64;
            for &(_, start, task) in &tasks {
                // Whatever ends before one of these starts is before `task` already.
                let mut covered = i64::MIN;
                for &(end, other_start, other) in tasks
                    [..tasks.partition_point(|&(end, ..)| end <= start)]
                    .iter()
                    .rev()
                {
                    if end <= covered {
                        break;
                    }
                    covered = covered.max(other_start);
                    fragment.orders.push((other.end, task.start));
                }
            }
        }
        fragment
    }
}

fn draw_segments(tours: &[Vec<IntView>], size: f64, values: &[i64], rng: &mut Rng) -> Fragment {
    let mut fragment = Fragment::default();
    for successors in tours {
        let mut is_freed = vec![false; successors.len()];
        let segments = rng.usize(1..=4);
        for _ in 0..segments {
            let mut node = rng.usize(..successors.len());
            for _ in 0..=(size * successors.len() as f64) as usize / segments {
                is_freed[node] = true;
                node = successors[node].value_in(values) as usize - 1;
            }
        }
        for (&view, is_freed) in successors.iter().zip(is_freed) {
            if is_freed {
                &mut fragment.freed
            } else {
                &mut fragment.fixed
            }
            .push(view);
        }
        fragment.work += 10 * successors.len() as u64;
    }
    fragment
}
