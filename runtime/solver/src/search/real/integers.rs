//! Checks a box against what the expression graph does not express: holes in domains, integer
//! propagators, and declared bounds that are not floats.

use super::cell::fast;
use super::pruner::Pruner;
use crate::contract::node::NodeId;
use crate::contract::{Fast, Verdict};
use crate::model::Var;
use crate::number::real::{Constant, Interval};
use crate::store::{Solver, Store};

/// Runs the constraints that only the store knows.
pub(super) struct IntegerConstraints {
    store: Store,
    solver: Solver,
}

impl IntegerConstraints {
    pub fn new(original: &Solver) -> IntegerConstraints {
        let (store, mut solver) = (original.store().clone(), Solver::default());
        solver.parameters = original.parameters.clone();
        IntegerConstraints { store, solver }
    }

    /// The bounds of the integer unknowns after their `values` have been propagated in the store.
    pub fn propagate(&mut self, vars: &[Var], values: &[Fast]) -> Option<Vec<(NodeId, Fast)>> {
        let IntegerConstraints { store, solver } = self;
        solver.restore(store.clone());
        let integers = (0..vars.len()).filter(|&at| !store.is_real(vars[at]));
        for at in integers.clone() {
            solver.confine(vars[at], values[at].cast()).ok()?;
        }
        solver.propagate().ok()?;
        let narrowed = |at: usize| (NodeId(at as u32), solver.store().interval(vars[at]).cast());
        Some(integers.map(narrowed).collect())
    }
}

impl Pruner {
    /// Whether a box, whose integers are fixed, meets everything that the graph does not express.
    pub fn verdict_on_domains(&mut self, cell: &[Interval]) -> Verdict {
        if let Some(integers) = &mut self.integers
            && integers.propagate(&self.system.vars, &fast(cell)).is_none()
        {
            return Verdict::Violated;
        }
        let is_declared = |(x, declared): (&Interval, &Option<Interval>)| {
            declared.is_some_and(|declared| x.is_within(declared))
        };
        match cell.iter().zip(&self.system.declared).all(is_declared) && self.system.allows_proofs {
            true => Verdict::Satisfied,
            false => Verdict::Undecided,
        }
    }

    /// Whether a point is a solution. Exact arithmetic decides where intervals cannot.
    pub fn verdict_at(&mut self, point: &[Interval]) -> Verdict {
        let system = &self.system;
        let mut verdict = system.graph.evaluate(&mut point.to_vec(), &[]);
        if verdict == Verdict::Undecided {
            let value = |var: Var| match system.unknown_of.get_index_of(&var) {
                Some(unknown) => Some(Constant::within(point[unknown])),
                None => system.known.get(&var).cloned(),
            };
            let mut truths = system.constraints.iter().map(|c| c.holds_exactly(value));
            verdict = match truths.find(|&truth| truth != Some(true)) {
                None => Verdict::Satisfied,
                Some(None) => Verdict::Undecided,
                Some(_) => Verdict::Violated,
            };
        }
        match verdict {
            Verdict::Satisfied => self.verdict_on_domains(point),
            _ => verdict,
        }
    }
}
