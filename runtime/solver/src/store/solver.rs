//! Changes the persistent store: new variables, new propagators, merging, and propagation.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::observer::{Observer, Values};
use super::{Origin, Posted, Store};
use crate::constraints::AnyPropagator;
use crate::model::polynomial::Polynomials;
use crate::model::{Events, Failure, Outcome, RealSpace, Space, Var};
use crate::number::interval::{BOUND_BITS, Interval};
use crate::number::{Domain, Int, Number};
use crate::parameters::Parameters;
use crate::problem::Problem;
use crate::propagation::Status;
use crate::propagation::agenda::{Agenda, PropagatorId, UNINTERRUPTED_RUNS, creep_allowance};

/// An infinite domain can creep for ever, so one propagation may change infinite domains only so
/// many times, and so many more for each variable.
const UNBOUNDED_CHANGES: usize = 1000;
const UNBOUNDED_CHANGES_PER_VARIABLE: usize = 20;

/// The current store, with the scratch space that propagation needs.
///
/// Changes take full effect at the next [`Solver::propagate`]. After any failure the solver is
/// unusable until [`Solver::restore`].
#[derive(Default)]
pub struct Solver {
    pub(super) store: Store,
    pub(super) agenda: Agenda,
    /// The changes whose queued propagators are yet to be woken.
    pub(super) changed: Vec<(Var, Events)>,
    /// The fixed variables whose immediate propagators are yet to run.
    pub(super) newly_fixed: Vec<(Var, Events)>,
    /// The variables fixed since the caller last asked.
    pub(crate) assignments: Vec<(Var, Int)>,
    /// The variables whose domains shrank since the caller last emptied this, if it wants to know.
    pub narrowed: Option<Vec<Var>>,
    unbounded_changes: usize,
    pub(super) effort: super::differences::Effort,
    /// The propagators run so far.
    pub runs: u64,
    /// The propagator that failed last.
    pub(crate) failed: Option<Rc<Posted>>,
    pub(super) observer: Option<Box<Observer>>,
    /// Cuts a long propagation short while it is set.
    pub interrupt: Arc<AtomicBool>,
    pub polynomials: Polynomials,
    pub parameters: Arc<Parameters>,
    /// The problem that the store was loaded from, against which solutions are checked too.
    pub(crate) loaded: Option<Arc<Problem>>,
    pub(super) creep: super::reals::Creep,
    /// What new propagators record of where they came from.
    pub(crate) origin: Origin,
    pub(crate) height: u8,
    /// Whether the store refers to `origin`.
    pub(super) origin_is_used: bool,
    /// How many fragments have been copied in, into any store.
    pub(super) pastes: u64,
    /// Whether it is finishing what `chains` has postponed.
    pub(super) is_catching_up: bool,
}

impl Solver {
    #[inline]
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Goes back to an earlier store, and forgets all unfinished work.
    pub fn restore(&mut self, store: Store) {
        self.agenda.reserve(store.propagator_count as usize);
        self.store = store;
        self.assignments.clear();
        self.narrowed.iter_mut().for_each(Vec::clear);
        self.agenda.clear();
        self.changed.clear();
        self.newly_fixed.clear();
    }

    pub fn new_var(&mut self, domain: Domain) -> Var {
        let var = Var(self.store.variable_count);
        self.store.variable_count += 1;
        self.store.domains.insert(var, domain);
        var
    }

    /// Keeps the values of `var` that are `allowed`.
    pub fn restrict(&mut self, var: Var, allowed: &Domain) -> Outcome {
        self.intersect(var, allowed)
    }

    /// Takes `value` from the domain of `var`.
    pub fn exclude(&mut self, var: Var, value: Int) -> Outcome {
        self.remove(var, value)
    }

    /// Makes `kept` stand for both variables. `other` must not be used again.
    ///
    /// Each propagator of `other` is posted anew, so that it can make use of the aliasing. It is
    /// cheapest to merge the variable that has fewer into the one that has more.
    pub fn merge(&mut self, kept: Var, other: Var) -> Outcome {
        if kept == other {
            return Ok(());
        }
        self.merge_reals(kept, other)?;
        let domain = self.domain(other);
        self.intersect(kept, &domain)?;
        self.post_again(other, kept)?;
        // A fixed variable keeps its entry: propagators read it without waiting on it.
        if domain.value().is_none() {
            self.store.domains.remove(&other);
        }
        self.store.suspensions.remove(&other);
        Ok(())
    }

    /// Posts the propagators of `other` anew, with `kept` in its place.
    pub(super) fn post_again(&mut self, other: Var, kept: Var) -> Outcome {
        let moved: Vec<_> = self
            .store
            .propagators_of(other)
            .map(|(id, p)| (id, p.clone()))
            .collect();
        let context = (self.origin, self.height);
        for (id, posted) in moved {
            self.store.propagators.remove(&id);
            let mut propagator = posted.propagator.clone();
            propagator.rename(&mut |var| if var == other { kept } else { var });
            (self.origin, self.height) = (posted.origin, posted.height);
            if let AnyPropagator::Real(real) = &mut propagator {
                *real = real.recompiled(&self.store);
            } else if let Some(constraint) = propagator.constraint().filter(|_| !posted.is_part) {
                match constraint.simplify(self)? {
                    Some(constraint) => propagator = constraint.propagator(),
                    None => continue,
                }
            }
            self.install(propagator, posted.is_part)?;
        }
        (self.origin, self.height) = context;
        Ok(())
    }

    /// Narrows the domains until no propagator has anything to do.
    pub fn propagate(&mut self) -> Outcome {
        (self.unbounded_changes, self.creep.changes) = (0, 0);
        if !self.store.tableau().is_empty() {
            self.propagate_with_tableau()
        } else if self.has_changes() {
            self.reach_fixpoint()
        } else {
            Ok(())
        }
    }

    /// The variables that became fixed since the last call, with their values. A real variable
    /// comes with a zero, and has its value in [`Store::binding`].
    pub fn take_assignments(&mut self) -> impl Iterator<Item = (Var, Int)> + '_ {
        self.assignments.drain(..)
    }

    pub(crate) fn has_changes(&self) -> bool {
        !self.changed.is_empty()
    }

    /// Takes over a domain that search has already propagated.
    pub(crate) fn adopt(&mut self, var: Var, domain: Domain) {
        if *self.store.domain(var) != domain {
            self.assignments
                .extend(domain.value().map(|value| (var, value)));
            self.store.domains.insert(var, domain);
        }
    }

    pub(crate) fn note_lost_events(&mut self) {
        self.store.lost_events = true;
    }

    /// Replaces a domain with a strictly smaller one.
    #[inline(never)]
    fn shrink(&mut self, var: Var, smaller: Option<Domain>) -> Outcome {
        let smaller = smaller.ok_or(Failure)?;
        let word = smaller.word_bounds();
        let old = std::mem::replace(&mut self.store.domains[&var], smaller);
        if self.observer.is_some() {
            self.note_narrowing(var, Values::Integers(old.clone()));
        }
        if let Some(narrowed) = &mut self.narrowed {
            narrowed.push(var);
        }
        let events = match (word, old.word_bounds()) {
            (Some((min, max)), Some(before)) if min < max => {
                Events::of_change(min != before.0, max != before.1, false)
            }
            _ => self.events_since(var, &old),
        };
        match self.changed.last_mut() {
            Some((last, earlier)) if *last == var => *earlier |= events,
            _ => self.changed.push((var, events)),
        }
        Ok(())
    }

    /// The events to deliver for a domain that has just shrunk. Takes note of one that is now fixed.
    fn events_since(&mut self, var: Var, old: &Domain) -> Events {
        let Interval { min, max } = self.bounds(var);
        let events = Events::of_change(min != old.min(), max != old.max(), min == max);
        if min == max {
            self.newly_fixed.push((var, events));
            self.assignments.push((var, min));
        } else if self.is_diverging(&Interval::new(min, max)) {
            self.store.lost_events = true;
            return Events::NONE;
        }
        events
    }

    /// Whether an infinite domain has changed too often, or has too long a bound, to wake anything more.
    fn is_diverging(&mut self, bounds: &Interval<Int>) -> bool {
        if bounds.min.is_finite() && bounds.max.is_finite() {
            return false;
        }
        self.unbounded_changes += 1;
        let allowance =
            UNBOUNDED_CHANGES + UNBOUNDED_CHANGES_PER_VARIABLE * self.store.variable_count();
        self.unbounded_changes > allowance || bounds.bits() > BOUND_BITS
    }
}

impl Space for Solver {
    type Int = Int;

    fn reals(&mut self) -> Option<&mut dyn RealSpace> {
        Some(self)
    }

    #[inline(always)]
    fn bounds(&self, var: Var) -> Interval<Int> {
        let domain = self.store.domain(var);
        match domain.word_bounds() {
            Some((min, max)) => Interval::new(min.into(), max.into()),
            None => Interval::new(domain.min(), domain.max()),
        }
    }

    #[inline]
    fn value(&self, var: Var) -> Option<Int> {
        self.store.domain(var).value()
    }

    #[inline]
    fn is_fixed(&self, var: Var) -> bool {
        self.store.domain(var).value().is_some()
    }

    #[inline]
    fn window(&self, var: Var, start: i64) -> u64 {
        self.store.domain(var).window(start)
    }

    #[inline]
    fn contains(&self, var: Var, value: &Int) -> bool {
        self.store.domain(var).contains(value)
    }

    fn size(&self, var: Var) -> Int {
        self.store.domain(var).size()
    }

    fn domain(&self, var: Var) -> Domain {
        self.store.domain(var).clone()
    }

    #[inline]
    fn narrow(&mut self, var: Var, bounds: Interval<Int>) -> Outcome {
        let (domain, present) = (self.store.domain(var), self.bounds(var));
        if bounds.min <= present.min && present.max <= bounds.max {
            return Ok(());
        }
        self.shrink(var, domain.between(bounds.min, bounds.max))
    }

    #[inline(always)]
    fn remove(&mut self, var: Var, value: Int) -> Outcome {
        let domain = self.store.domain(var);
        if domain.contains(&value) {
            self.shrink(var, domain.without(&value))
        } else {
            Ok(())
        }
    }

    fn intersect(&mut self, var: Var, allowed: &Domain) -> Outcome {
        let domain = self.store.domain(var);
        let common = domain.intersection(allowed);
        if common.as_ref() == Some(domain) {
            Ok(())
        } else {
            self.shrink(var, common)
        }
    }
}

/// The loop that runs the propagators to a common fixpoint.
impl Solver {
    pub(super) fn reach_fixpoint(&mut self) -> Outcome {
        let limit = self.runs + creep_allowance(self.store.propagators.len());
        let uninterrupted = self.runs + UNINTERRUPTED_RUNS;
        let mut links = 0;
        self.agenda.start_sweep();
        loop {
            let creeping = self.runs > limit
                || self.runs > uninterrupted && self.interrupt.load(Ordering::Relaxed);
            self.react()?;
            self.wake(creeping);
            let Some(task) = self.agenda.pop() else {
                return Ok(());
            };
            self.runs += 1;
            let propagator = PropagatorId(task as u32);
            let status = self.run(propagator);
            match status {
                Ok(Status::Entailed) => self.store.propagators.remove(&propagator),
                // A propagator that is still running cannot be woken by its own changes.
                Ok(Status::Fixpoint) => {
                    self.follow_chain(propagator, &mut links);
                    self.wake(creeping);
                }
                Ok(Status::Unfinished) | Err(Failure) => {}
            }
            self.agenda.release(task);
            status?;
        }
    }

    /// Runs the immediate propagators of each newly fixed variable, until none is left.
    fn react(&mut self) -> Outcome {
        while let Some((var, events)) = self.newly_fixed.pop() {
            let Some(lists) = self.store.suspensions.get(&var) else {
                continue;
            };
            if lists.immediate.is_empty() {
                continue;
            }
            let (waiting, propagators) = (lists.immediate.clone(), self.store.propagators.clone());
            let value = self.min(var);
            // An observer counts every run.
            let small = value.to_machine().filter(|_| self.observer.is_none());
            for chunk in waiting.chunks() {
                for &(on, exclusion) in chunk {
                    if let (Some(exclusion), Some(value)) = (exclusion, small)
                        && !exclusion.may_prune(&self.store, value)
                    {
                        continue;
                    }
                    let posted = propagators.get(&on.propagator);
                    if let Some(posted) = posted.filter(|_| on.events.meets(events)) {
                        self.runs += 1;
                        let outcome = self.observed(&posted.propagator, posted.origin, |solver| {
                            posted.propagator.on_fixed(solver, var, &value)
                        });
                        outcome.inspect_err(|_| self.failed = Some(posted.clone()))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Schedules the propagators that wait for the changes made since the last call.
    fn wake(&mut self, creeping: bool) {
        self.store.lost_events |= creeping;
        for (var, mut events) in self.changed.drain(..) {
            if events.meets(Events::FIXED) && self.store.lost_events {
                events = Events::ALL;
            } else if creeping {
                continue;
            }
            let Some(lists) = self.store.suspensions.get(&var) else {
                continue;
            };
            for chunk in lists.queued.chunks() {
                for on in chunk.iter().filter(|on| on.events.meets(events)) {
                    self.agenda.schedule(on.propagator.index(), on.priority);
                }
            }
        }
    }

    fn run(&mut self, propagator: PropagatorId) -> Result<Status, Failure> {
        match self.store.propagators.get(&propagator).cloned() {
            Some(posted) => {
                let status = self.observed(&posted.propagator, posted.origin, |solver| {
                    posted.propagator.propagate(solver)
                });
                status.inspect_err(|_| self.failed = Some(posted))
            }
            None => Ok(Status::Fixpoint),
        }
    }
}
