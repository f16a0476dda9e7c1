//! The propagators of a dense space and who waits for what.

use super::cells::Cells;
use super::choices::with_choices_as_clauses;
use super::running_sum::RunningSum;
use super::running_table::RunningTable;
use super::schedule::Schedule;
use super::sparse_rows::SparseRows;
use crate::constraints::linear::Disequality;
use crate::constraints::{AnyPropagator, Clause};
use crate::model::{Events, Literal, Origin, Space, Var};
use crate::parameters::SearchParameters;
use crate::propagation::Cost;
use crate::propagation::agenda::{Priority, PropagatorId};

/// All the disequalities between two variables, seen from one of them: when that takes the value
/// `v`, `other` loses `v + offset + i` for each set bit `i`.
#[derive(Clone, Copy)]
pub(super) struct Exclusion {
    pub other: Var,
    pub offset: i64,
    pub bits: u64,
}

#[derive(Clone)]
pub(super) enum Queued {
    Plain(AnyPropagator),
    Table(Box<RunningTable>),
}

#[derive(Clone)]
pub(super) struct Model {
    /// In the order of the schedule.
    pub queued: Vec<Queued>,
    /// Roughly the work of a run of each, unless it counts that itself.
    pub efforts: Vec<u32>,
    pub sums: Vec<RunningSum>,
    /// Before any were fused or replaced.
    pub propagator_count: usize,
    pub immediate: Vec<AnyPropagator>,
    /// The constraint behind each queued propagator, then behind each sum, and then the first that
    /// reacts to each variable.
    pub origins: Vec<Option<Origin>>,
    /// For each variable, the immediate propagators that wait on it.
    pub reactions: SparseRows<(PropagatorId, Events)>,
    pub exclusions: SparseRows<Exclusion>,
    /// For each variable, the literals that follow from its being 0, and from its being 1.
    implications: SparseRows<Literal>,
}

impl Model {
    pub fn new(
        propagators: Vec<(AnyPropagator, Priority, Origin)>,
        cells: &mut Cells,
        parameters: &SearchParameters,
    ) -> Model {
        let propagator_count = propagators.len();
        let mut propagators = with_choices_as_clauses(propagators, cells, parameters);
        propagators.sort_by_key(|&(_, priority, _)| priority);
        let (mut origins, mut reacting) = (Vec::new(), vec![None; cells.vars().len()]);
        let (mut differences, mut implications) = (Vec::new(), Vec::new());
        let (mut queued, mut immediate) = (Vec::new(), Vec::new());
        let (mut sums, mut summed) = (Vec::new(), Vec::new());
        for (propagator, priority, origin) in propagators {
            if let Some(sum) = RunningSum::of(
                &propagator,
                sums.len(),
                cells,
                parameters.incremental_sum_terms,
            ) {
                sums.push(sum);
                summed.push(Some(origin));
                continue;
            } else if propagator.cost() == Cost::Immediate {
                propagator.subscribe(&mut |var, _| {
                    reacting[var.index()] =
                        Some(reacting[var.index()].map_or(origin, |other| origin.min(other)))
                });
            } else {
                origins.push(Some(origin));
            }
            match propagator {
                AnyPropagator::Disequality(Disequality { x, y, offset }) => {
                    if !cells.is_fixed(x) && !cells.is_fixed(y) {
                        differences.extend([(x, y, -offset), (y, x, offset)]);
                    }
                }
                AnyPropagator::Clause(Clause { literals }) if literals.len() == 2 => {
                    let falsified =
                        |literal: Literal| 2 * literal.var.index() + usize::from(!literal.positive);
                    let (a, b) = (literals[0], literals[1]);
                    implications.extend([(falsified(a), b), (falsified(b), a)]);
                }
                _ if propagator.cost() == Cost::Immediate => immediate.push(propagator),
                _ => queued.push((propagator, priority)),
            }
        }
        let is_binary = cells.vars().map(|var| cells.size(var) <= 2).collect();
        cells.schedule = Schedule::new(&queued, is_binary);
        sums.iter_mut()
            .for_each(|sum| sum.subscribe(&mut cells.schedule));
        let specialise = |(propagator, _): (AnyPropagator, _)| match RunningTable::of(
            &propagator,
            parameters.incremental_table_rows,
        ) {
            Some(table) => (Queued::Table(Box::new(table)), 10),
            None => {
                let effort = (4 + 3 * propagator.size()).min(1 << 30) as u32;
                (Queued::Plain(propagator), effort)
            }
        };
        let (queued, efforts) = queued.into_iter().map(specialise).unzip();
        let mut reactions = Vec::new();
        for (id, propagator) in (0..).map(PropagatorId).zip(&immediate) {
            let subscriptions = propagator.subscriptions().into_iter();
            reactions.extend(subscriptions.map(|(var, events)| (var.index(), (id, events))));
        }
        let model = Model {
            queued,
            efforts,
            sums,
            propagator_count,
            immediate,
            origins: [origins, summed, reacting].concat(),
            reactions: SparseRows::new(cells.vars().len(), &reactions),
            exclusions: SparseRows::new(cells.vars().len(), &fuse(differences)),
            implications: SparseRows::new(2 * cells.vars().len(), &implications),
        };
        let reacts = |var: Var, value| {
            !(model.reactions.row(var.index()).is_empty()
                && model.exclusions.row(var.index()).is_empty()
                && model.implied(var, value).is_empty())
        };
        cells.reacts = cells
            .vars()
            .map(|var| [0, 1].map(|value| reacts(var, value)))
            .collect();
        model
    }

    /// The literals that clauses of two make true when `var` takes `value`.
    #[inline]
    pub fn implied(&self, var: Var, value: i64) -> &[Literal] {
        self.implications
            .row(2 * var.index() + usize::from(value != 0))
    }
}

/// Gathers the offsets of each pair of variables into as few words as will hold them.
fn fuse(mut differences: Vec<(Var, Var, i64)>) -> Vec<(usize, Exclusion)> {
    differences.sort_unstable();
    let mut fused: Vec<(usize, Exclusion)> = Vec::new();
    for (var, other, offset) in differences {
        match fused.last_mut() {
            Some((row, last))
                if (*row, last.other) == (var.index(), other) && offset - last.offset < 64 =>
            {
                last.bits |= 1 << (offset - last.offset);
            }
            _ => fused.push((
                var.index(),
                Exclusion {
                    other,
                    offset,
                    bits: 1,
                },
            )),
        }
    }
    fused
}
