//! Plain bisection in the store: halve the widest variable, propagate, and visit the left half
//! first.

use std::sync::atomic::AtomicBool;

use super::pruner::Pruner;
use super::{Answer, Interrupted, Proof, poll};
use crate::model::Var;
use crate::number::real::{Interval, Precision};
use crate::store::{Solver, Store};

/// Beyond this size a power may overflow, so that propagation meets infinity minus infinity.
const FAR: f64 = 1e9;

pub struct Bisection {
    vars: Vec<Var>,
    precision: Precision,
    /// Each store with the half to try in it, or none at the root.
    pending: Vec<(Store, Option<(Var, Interval)>)>,
    solver: Solver,
}

impl Bisection {
    pub fn new(solver: &Solver, vars: Vec<Var>, precision: Precision) -> Bisection {
        let pending = vec![(solver.store().clone(), None)];
        Bisection {
            vars,
            precision,
            pending,
            solver: solver.scratch(),
        }
    }

    /// Whether the search is known to have no more answers.
    pub fn is_finished(&self) -> bool {
        self.pending.is_empty()
    }

    pub fn next(&mut self, interrupt: &AtomicBool) -> Result<Option<Answer>, Interrupted> {
        loop {
            poll(interrupt)?;
            let Some((store, half)) = self.pending.pop() else {
                return Ok(None);
            };
            self.solver.restore(store);
            let narrowed = half.map_or(Ok(()), |(var, half)| self.solver.confine(var, half));
            if narrowed.and_then(|()| self.solver.propagate()).is_err() || self.is_refuted_far_out()
            {
                continue;
            }
            let store = self.solver.store();
            let Some((var, [left, right])) = self.widest() else {
                let cell = self.vars.iter().map(|&var| store.interval(var)).collect();
                return Ok(Some(Answer::new(&self.vars, cell, Proof::Unknown)));
            };
            self.pending
                .extend([right, left].map(|half| (store.clone(), Some((var, half)))));
        }
    }

    /// Whether a box far from the origin has no solution, by how fast its terms grow.
    fn is_refuted_far_out(&self) -> bool {
        let store = self.solver.store();
        let is_far = |&var: &Var| store.interval(var).mignitude() >= FAR;
        if !self.vars.iter().any(is_far) {
            return false;
        }
        let mut pruner = Pruner::reached_from(&self.solver, &self.vars, None);
        let start = pruner.system.start.clone();
        pruner.start(&start).is_none()
    }

    /// The first of the widest variables that are still too wide, with its halves.
    fn widest(&self) -> Option<(Var, [Interval; 2])> {
        let store = self.solver.store();
        let open = self
            .vars
            .iter()
            .filter(|&&var| store.known_value(var).is_none());
        let splits = open.filter_map(|&var| {
            let x = store.interval(var);
            let halves = x.split(0.5, !store.is_real(var))?;
            (!self.precision.is_met_by(x)).then_some((x.width(), var, halves))
        });
        let widest = splits.reduce(|best, next| if next.0 > best.0 { next } else { best });
        widest.map(|(_, var, halves)| (var, halves))
    }
}
