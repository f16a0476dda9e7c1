//! Takes the part of a store that some variables reach, and puts a copy of it into any store.
//!
//! Domains and propagators are carried over as they are. Nothing is posted or propagated, so a copy
//! cannot fail, and it knows exactly as much as its original did.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::reals::RealDomain;
use super::{Posted, Solver, Store};
use crate::constraints::AnyPropagator;
use crate::linear::exact::Part;
use crate::model::{Origin, Var};
use crate::number::Domain;
use crate::propagation::agenda::PropagatorId;

/// Variables with all the propagators that constrain them. Its copies keep the order of both.
#[derive(Default)]
pub struct Fragment {
    variables: BTreeMap<Var, (Domain, Option<RealDomain>)>,
    propagators: BTreeMap<PropagatorId, Rc<Posted>>,
    /// The constraints behind the propagators, each with those that borrow its subterms.
    origins: BTreeMap<Origin, BTreeSet<Origin>>,
    columns: Part,
    has_exact_constraints: bool,
    lost_events: bool,
    is_undecided: bool,
}

/// What a fragment has just taken in.
#[derive(Default)]
pub struct Reached {
    pub variables: Vec<Var>,
    pub origins: Vec<Origin>,
}

impl Fragment {
    /// Takes in `var`, and whatever the propagators link it to through unknown variables.
    pub fn extend(&mut self, store: &Store, var: Var) -> Reached {
        (self.lost_events, self.is_undecided) = (store.lost_events, store.is_undecided);
        self.has_exact_constraints = store.has_exact_constraints();
        let (mut reached, mut pending) = (Reached::default(), vec![var]);
        while let Some(var) = pending.pop() {
            if self.variables.contains_key(&var) {
                continue;
            }
            let values = (store.domain(var).clone(), store.reals.get(&var).cloned());
            self.variables.insert(var, values);
            if store.known_value(var).is_some() {
                continue;
            }
            reached.variables.push(var);
            pending.extend(store.tableau().extend_part(&mut self.columns, var));
            for (id, posted) in store.propagators_of(var) {
                if self.propagators.insert(id, posted.clone()).is_none() {
                    // Renaming meets the known variables too, on which a propagator may not wait.
                    posted.propagator.clone().rename(&mut |other| {
                        pending.push(other);
                        other
                    });
                    self.add_origin(store, posted.origin, &mut reached.origins);
                }
            }
        }
        reached
    }

    fn add_origin(&mut self, store: &Store, origin: Origin, added: &mut Vec<Origin>) {
        let mut pending = vec![origin];
        while let Some(origin) = pending.pop() {
            self.origins.entry(origin).or_insert_with(|| {
                let borrowers = store.borrowers.get(&origin).into_iter();
                let borrowers: BTreeSet<_> =
                    borrowers.flat_map(|list| list.iter().copied()).collect();
                added.push(origin);
                pending.extend(&borrowers);
                borrowers
            });
        }
    }

    /// The variables, in the order in which a copy numbers them.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.variables.keys().copied()
    }

    /// The constraints, in the order in which a copy numbers them.
    pub fn origins(&self) -> impl Iterator<Item = Origin> {
        self.origins.keys().copied()
    }

    /// How many variables and propagators it holds.
    pub fn size(&self) -> usize {
        self.variables.len() + self.propagators.len() + self.columns.len()
    }
}

impl Store {
    /// Tells which call of [`Solver::paste`] was the last to change this store. Later calls have
    /// greater numbers, whatever store they were made on.
    pub fn last_paste(&self) -> u64 {
        self.last_paste
    }
}

impl Solver {
    /// Adds a copy of `fragment`, whose constraints are numbered from `first` on, and gives its
    /// variables.
    pub fn paste(&mut self, fragment: &Fragment, first: Origin) -> Vec<Var> {
        self.pastes += 1;
        self.store.last_paste = self.pastes;
        self.store.lost_events |= fragment.lost_events;
        self.store.is_undecided |= fragment.is_undecided;

        let mut vars = BTreeMap::new();
        for (&old, (domain, real)) in &fragment.variables {
            let new = self.new_var(domain.clone());
            self.store
                .reals
                .extend(real.clone().map(|real| (new, real)));
            vars.insert(old, new);
        }

        let linear = &mut self.store.linear;
        linear.has_exact_constraints |= fragment.has_exact_constraints;
        linear.tableau.paste(&fragment.columns, |var| vars[&var]);

        let origins: BTreeMap<_, _> = fragment.origins().zip((first.0..).map(Origin)).collect();
        for (old, borrowers) in &fragment.origins {
            if let Some(profile) = self.profile() {
                profile.add_origin(origins[old]);
            }
            for borrower in borrowers {
                let list = self.store.borrowers.entry(origins[old]).or_default();
                list.push(origins[borrower]);
            }
        }

        for posted in fragment.propagators.values() {
            let mut propagator = posted.propagator.clone();
            propagator.rename(&mut |var| vars[&var]);
            if let AnyPropagator::Real(real) = &mut propagator {
                *real = real.recompiled(&self.store);
            }
            let origin = origins[&posted.origin];
            self.suspend(
                Posted {
                    propagator,
                    origin,
                    ..**posted
                },
                false,
            );
        }
        vars.into_values().collect()
    }
}
