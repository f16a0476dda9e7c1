//! Finds the posted constraints that the domains alone do not yet guarantee.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Origin, Solver, Store};
use crate::constraints::AnyPropagator;
use crate::model::Var;
use crate::propagation::{Cost, Status};

impl Store {
    /// The constraints that still restrict `vars`, directly or through other variables, in the
    /// order of their numbers. With the domains, they have the same solutions as the store.
    pub fn residual(&self, vars: &[Var]) -> Vec<Origin> {
        // Immediate propagators stay in the store when entailed, so each is asked once more.
        let mut scratch = Solver::default();
        let mut pending = vars.to_vec();
        let mut seen_vars: FxHashSet<Var> = vars.iter().copied().collect();
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        while let Some(var) = pending.pop() {
            for (_, posted) in self.propagators_where(var, |id| seen.insert(id)) {
                if posted.propagator.cost() == Cost::Never
                    || matches!(&posted.propagator, AnyPropagator::Real(real) if real.is_entailed(self))
                {
                    continue;
                }
                scratch.restore(self.clone());
                if posted.propagator.propagate(&mut scratch) == Ok(Status::Entailed)
                    && !scratch.has_changes()
                {
                    continue;
                }
                found.push(posted.origin);
                posted.propagator.subscribe(&mut |other, _| {
                    if self.known_value(other).is_none() && seen_vars.insert(other) {
                        pending.push(other);
                    }
                });
            }
        }
        self.with_borrowers(found)
    }

    /// A constraint that reuses another's subterm may leave no trace but in that subterm's domain,
    /// so it remains for as long as the other does.
    fn with_borrowers(&self, mut pending: Vec<Origin>) -> Vec<Origin> {
        let mut origins = BTreeSet::new();
        while let Some(origin) = pending.pop() {
            if origins.insert(origin) {
                pending.extend(
                    self.borrowers
                        .get(&origin)
                        .into_iter()
                        .flat_map(|list| list.iter()),
                );
            }
        }
        origins.into_iter().collect()
    }
}
