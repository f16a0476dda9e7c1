//! A dense copy of the constraints that some variables reach in the store.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{Builder, Leaf};
use super::contraction::Fast;
use super::graph::{Graph, Verdict};
use super::node::NodeId;
use super::pruner::Cell;
use super::{Constant, Expression, Interval};
use crate::propagators::Constraint;
use crate::{Solver, Store, Var};

pub(super) struct System {
    store: Store,
    /// The variable of each unknown. The first `listed` are those that the caller named.
    pub vars: Vec<Var>,
    pub listed: usize,
    unknown_of: FxHashMap<Var, usize>,
    pub start: Cell,
    constraints: Vec<Arc<Expression>>,
    pub graph: Graph,
    pub objective: Option<NodeId>,
    /// Runs the constraints that only the store knows: holes in domains and integer propagators.
    integer_side: Option<Solver>,
}

impl System {
    pub fn reached_from(store: &Store, listed: &[Var], objective: Option<&Expression>) -> System {
        let (mut vars, mut unknown_of) = (Vec::new(), FxHashMap::default());
        let mut reach = |vars: &mut Vec<Var>, var: Var| {
            if store.known_value(var).is_none() && !unknown_of.contains_key(&var) {
                unknown_of.insert(var, vars.len());
                vars.push(var);
            }
        };
        listed.iter().for_each(|&var| reach(&mut vars, var));
        let listed = vars.len();
        let (mut constraints, mut seen) = (Vec::new(), FxHashSet::default());
        let (mut has_integer_side, mut visited) = (false, 0);
        while let Some(&var) = vars.get(visited) {
            visited += 1;
            has_integer_side |= store.domain(var).ranges().nth(1).is_some();
            for (id, posted) in store.propagators_of(var).filter(|(id, _)| seen.insert(*id)) {
                posted.constraint.subscribe(&mut |other, _| reach(&mut vars, other));
                match &posted.constraint {
                    Constraint::Real(real) => constraints.push((id, real.expression().clone())),
                    _ => has_integer_side = true,
                }
            }
        }
        constraints.sort_by_key(|&(id, _)| id);
        let leaf = |var: Var| match unknown_of.get(&var) {
            Some(&unknown) => Leaf::Unknown(unknown),
            None => Leaf::Known(store.known_value(var).map_or(Interval::ENTIRE, |c| c.enclosure())),
        };
        let mut builder = Builder::new(vars.iter().map(|&var| !store.is_real(var)).collect());
        constraints.iter().for_each(|(_, constraint)| builder.require(constraint, leaf));
        builder.add_implied_sums();
        let objective = objective.map(|objective| builder.objective(objective, leaf));
        System {
            store: store.clone(),
            start: vars.iter().map(|&var| store.interval(var)).collect(),
            constraints: constraints.into_iter().map(|(_, constraint)| constraint).collect(),
            graph: builder.finish(),
            integer_side: has_integer_side.then(Solver::default),
            vars,
            listed,
            unknown_of,
            objective,
        }
    }

    /// The bounds within which an unknown certainly meets its declaration.
    pub fn declared(&self, unknown: usize) -> Option<Interval> {
        self.store.declared(self.vars[unknown])
    }

    /// What the integer constraints make of the bounds in `values`.
    pub fn integer_narrowings(&mut self, values: &[Fast]) -> Option<Vec<(NodeId, Fast)>> {
        let Some(solver) = &mut self.integer_side else { return Some(Vec::new()) };
        solver.restore(self.store.clone());
        let integers = self.vars.iter().zip(0..).filter(|&(&var, _)| !self.store.is_real(var));
        for (&var, unknown) in integers.clone() {
            solver.confine(var, values[unknown as usize].cast()).ok()?;
        }
        solver.propagate().ok()?;
        let narrowed = |(&var, unknown)| (NodeId(unknown), solver.store().interval(var).cast());
        Some(integers.map(narrowed).collect())
    }

    /// Whether a box, whose integers are fixed, keeps to all that the graph does not express.
    pub fn verdict_on_domains(&mut self, cell: &[Interval]) -> Verdict {
        let values: Vec<Fast> = cell.iter().map(|x| x.cast()).collect();
        if self.integer_narrowings(&values).is_none() {
            return Verdict::Violated;
        }
        let is_declared = |(unknown, x): (usize, &Interval)| {
            self.declared(unknown).is_some_and(|declared| x.is_within(declared))
        };
        match cell.iter().enumerate().all(is_declared) && !self.store.is_doubtful() {
            true => Verdict::Satisfied,
            false => Verdict::Undecided,
        }
    }

    /// Whether a point is a solution, by exact arithmetic where intervals cannot tell.
    pub fn verdict_at(&mut self, point: &[Interval]) -> Verdict {
        let mut values = point.to_vec();
        let mut verdict = self.graph.evaluate(&mut values, &[]);
        if verdict == Verdict::Undecided {
            let value = |var: Var| match self.unknown_of.get(&var) {
                Some(&unknown) => Some(Constant::within(point[unknown])),
                None => self.store.known_value(var),
            };
            let mut truths = self.constraints.iter().map(|c| c.holds_exactly(value));
            verdict = match truths.find(|&truth| truth != Some(true)) {
                None => Verdict::Satisfied,
                Some(None) => Verdict::Undecided,
                Some(_) => Verdict::Violated,
            };
        }
        if verdict == Verdict::Satisfied { self.verdict_on_domains(point) } else { verdict }
    }
}
