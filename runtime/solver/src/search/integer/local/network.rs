//! A problem as invariants, each of which defines a variable from earlier ones or checks a constraint.

use super::ordering::order;
use crate::dense::{Cells, SparseRows};
use crate::invariants::{Effect, Invariant};
use crate::model::Var;
use crate::problem::{Objective, Problem};

pub(in crate::search::integer) struct Network {
    pub(super) domains: Cells,
    /// Each comes after those that define its variables.
    pub(super) invariants: Vec<Invariant>,
    /// For each invariant, the length of the longest chain of definitions that leads to it.
    pub(super) heights: Vec<u32>,
    /// For each variable, the invariants that a change to it concerns, and the one that defines it.
    pub(super) readers: SparseRows<(u32, Effect)>,
    pub(super) definers: Vec<Option<u32>>,
    /// The variables that moves change, and for each variable its place among them.
    pub(super) inputs: Vec<Var>,
    pub(super) places: Vec<Option<u32>>,
    /// The variables whose values make a solution.
    pub(super) shown: Vec<Var>,
    pub(super) objective: Option<Objective>,
}

impl Network {
    /// The first `decisions` of the `shown` variables are meant to determine the rest. None where local
    /// search has no chance.
    pub fn new(problem: &Problem, shown: &[Var], decisions: usize) -> Option<Network> {
        let (domains, mut invariants) = (Cells::of(&problem.domains)?, problem.invariants()?);
        let (inputs, definitions) = order(&mut invariants, &domains, &shown[..decisions]);
        if inputs.is_empty() {
            return None;
        }
        let invariants = sorted(invariants, &definitions);
        let count = domains.vars().len();
        let (mut definers, mut places) = (vec![None; count], vec![None; count]);
        let (mut heights, mut readers) = (Vec::<u32>::new(), Vec::new());
        for (number, invariant) in (0..).zip(&invariants) {
            let checked = invariant
                .result
                .filter(|_| !invariant.defines)
                .map(|var| (var, Effect::None));
            let mut height = 0;
            for (var, effect) in invariant.operands.iter().copied().chain(checked) {
                readers.push((var.index(), (number, effect)));
                height =
                    height.max(definers[var.index()].map_or(0, |it: u32| heights[it as usize] + 1));
            }
            heights.push(height);
            if let Some(result) = invariant.result.filter(|_| invariant.defines) {
                definers[result.index()] = Some(number);
            }
        }
        (0..)
            .zip(&inputs)
            .for_each(|(place, var)| places[var.index()] = Some(place));
        Some(Network {
            readers: SparseRows::new(count, &readers),
            shown: shown.into(),
            objective: problem.objective,
            domains,
            invariants,
            heights,
            definers,
            inputs,
            places,
        })
    }

    /// The objective's value as a cost, which is to be low.
    pub(super) fn cost(&self, values: &[i64]) -> i64 {
        self.objective
            .map_or(0, |it| it.direction.signed(values[it.var]))
    }
}

/// The definitions in their order, and then the checks.
fn sorted(invariants: Vec<Invariant>, definitions: &[usize]) -> Vec<Invariant> {
    let mut left: Vec<Option<Invariant>> = invariants.into_iter().map(Some).collect();
    let mut invariants: Vec<Invariant> = definitions
        .iter()
        .filter_map(|&number| left[number].take())
        .collect();
    invariants.extend(left.into_iter().flatten());
    invariants
}
