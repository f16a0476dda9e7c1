//! The constraint store: a value made of persistent maps. Backtracking puts an earlier one back.

mod chains;
mod declaration;
mod differences;
mod equations;
mod export;
mod fragment;
mod linear;
mod list;
mod observer;
mod paged_map;
mod posting;
mod reals;
mod residual;
mod solver;

use std::rc::Rc;

use im::shared_ptr::RcK;
use rustc_hash::FxBuildHasher;

use crate::constraints::AnyPropagator;
use crate::model::{Definition, Origin, Subterm, Var};
use crate::number::Domain;
use crate::propagation::Cost;
use crate::propagation::agenda::{PropagatorId, Suspension};
pub(crate) use export::{Export, Refusal};
pub use fragment::Fragment;
use list::List;
pub use observer::{Happening, Profile, Tally, Values};
use paged_map::PagedMap;
pub use reals::Binding;
pub use solver::Solver;

type Map<K, V> = im::GenericHashMap<K, V, FxBuildHasher, RcK>;

/// A propagator in the store.
pub(crate) struct Posted {
    pub propagator: AnyPropagator,
    pub origin: Origin,
    /// How far above the variables it stands in the expression that it came from.
    pub height: u8,
    /// Whether another propagator stands for its constraint.
    pub is_part: bool,
}

/// All that a disequality does once one variable is fixed: it takes that value, plus `offset`, from
/// `other`. Most often the value has gone already, and the propagator need not be looked up.
#[derive(Clone, Copy)]
struct Exclusion {
    other: Var,
    offset: i32,
}

impl Exclusion {
    fn of(propagator: &AnyPropagator, fixed: Var) -> Option<Exclusion> {
        let AnyPropagator::Disequality(disequality) = propagator else {
            return None;
        };
        let (other, offset) = if fixed == disequality.x {
            (disequality.y, -disequality.offset)
        } else {
            (disequality.x, disequality.offset)
        };
        let offset = offset.try_into().ok()?;
        Some(Exclusion { other, offset })
    }

    #[inline]
    fn may_prune(self, store: &Store, value: i64) -> bool {
        let domain = store.domains.get(&self.other);
        domain.is_some_and(|domain| domain.contains(&(value + i64::from(self.offset)).into()))
    }
}

/// The propagators that wait on one variable. Some may have left the store since.
#[derive(Clone, Default)]
struct Suspensions {
    immediate: List<(Suspension, Option<Exclusion>)>,
    queued: List<Suspension>,
}

/// Domains and propagators at one moment. Cloning it takes constant time.
#[derive(Clone, Default)]
pub struct Store {
    /// A variable that was merged into another has no entry.
    domains: PagedMap<Var, Domain>,
    /// The variables that are real. Their entries in `domains` stay unbounded.
    reals: Map<Var, reals::RealDomain>,
    linear: linear::LinearPart,
    suspensions: PagedMap<Var, Suspensions>,
    propagators: PagedMap<PropagatorId, Rc<Posted>>,
    /// The variable that stands for each subterm decomposed so far.
    definitions: Map<Subterm, Definition>,
    /// For each constraint, the later ones that use a subterm that it defined.
    borrowers: Map<Origin, List<Origin>>,
    variable_count: u32,
    propagator_count: u32,
    /// Whether creeping propagation was ever cut short. See `creep_allowance`.
    lost_events: bool,
    /// Whether a real constraint on known numbers was too close to call, and was let pass.
    is_undecided: bool,
    /// How many changes to reals that gained little have been paid for by the variables.
    slight_changes: usize,
    last_paste: u64,
    chains: chains::Chains,
}

impl Store {
    #[inline(always)]
    pub fn domain(&self, var: Var) -> &Domain {
        &self.domains[&var]
    }

    /// How many variables were created, the solver's own included.
    pub fn variable_count(&self) -> usize {
        self.variable_count as usize
    }

    /// How many variables and propagators the store holds.
    pub fn len(&self) -> usize {
        self.domains.len() + self.propagators.len() + self.tableau().len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[cfg(test)]
    pub(crate) fn has_lost_events(&self) -> bool {
        self.lost_events
    }

    /// The propagators that wait on `var`, each once.
    pub(crate) fn propagators_of(
        &self,
        var: Var,
    ) -> impl Iterator<Item = (PropagatorId, &Rc<Posted>)> {
        self.propagators_where(var, |_| true)
    }

    /// Those of the propagators that wait on `var` that are `wanted`.
    pub(crate) fn propagators_where(
        &self,
        var: Var,
        mut wanted: impl FnMut(PropagatorId) -> bool,
    ) -> impl Iterator<Item = (PropagatorId, &Rc<Posted>)> {
        self.suspended_on(var)
            .filter(move |&id| wanted(id))
            .filter_map(|id| Some((id, self.propagators.get(&id)?)))
    }

    fn suspended_on(&self, var: Var) -> impl Iterator<Item = PropagatorId> {
        let lists = self.suspensions.get(&var).into_iter();
        let waiting = lists.flat_map(|lists| {
            let immediate = lists.immediate.iter().map(|(on, _)| on);
            immediate.chain(lists.queued.iter())
        });
        waiting.map(|on| on.propagator)
    }

    /// How many propagators wait on `var`.
    pub fn degree(&self, var: Var) -> usize {
        let costs = self.propagators_of(var).map(|(_, it)| it.propagator.cost());
        costs.filter(|&cost| cost != Cost::Never).count()
    }
}
