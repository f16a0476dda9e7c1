//! Lets people watch the store: each narrowing with its rule, and the work of each constraint.
//! Without an observer, a propagator's run pays for one test.

use super::{Origin, Solver};
use crate::constraints::AnyPropagator;
use crate::model::{Failure, Subterm, Var};
use crate::number::Domain;
use crate::number::real::Interval;

/// A derivation keeps at most so many steps between two looks at it.
const LONGEST_DERIVATION: usize = 1 << 18;

#[derive(Clone, Debug)]
pub enum Values {
    Integers(Domain),
    Reals(Interval),
}

impl super::Store {
    pub fn values(&self, var: Var) -> Values {
        if self.is_real(var) {
            Values::Reals(self.interval(var))
        } else {
            Values::Integers(self.domain(var).clone())
        }
    }
}

/// A rule's name, and the constraint that it was applied to.
type Cause = (&'static str, Origin);

#[derive(Clone, Debug)]
pub enum Happening {
    /// It has no cause where a constraint needed no propagator, or a variable was given a value.
    Narrowing {
        var: Var,
        before: Values,
        after: Values,
        cause: Option<Cause>,
    },
    Refutation(Cause),
    /// An auxiliary variable stands for a subterm, in which each `{}` is the next of the operands.
    Definition {
        var: Var,
        template: String,
        operands: Vec<Var>,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub runs: u64,
    pub failures: u64,
}

impl Tally {
    pub(crate) fn count(&mut self, has_failed: bool) {
        self.runs += 1;
        self.failures += u64::from(has_failed);
    }
}

/// The work of constraints, in groups that the caller numbers. Origins alone would not do, because
/// backtracking frees them for other constraints.
#[derive(Default)]
pub struct Profile {
    /// The group that the next constraint to be posted joins.
    pub group: usize,
    groups: Vec<usize>,
    pub tallies: Vec<Tally>,
}

impl Profile {
    pub(super) fn add_origin(&mut self, origin: Origin) {
        self.groups.resize(origin.0 as usize, 0);
        self.groups.push(self.group);
    }

    pub(crate) fn add(&mut self, origin: Origin, tally: Tally) {
        let group = self.groups.get(origin.0 as usize).copied().unwrap_or(0);
        self.tallies
            .resize(self.tallies.len().max(group + 1), Tally::default());
        self.tallies[group].runs += tally.runs;
        self.tallies[group].failures += tally.failures;
    }
}

#[derive(Default)]
pub(super) struct Observer {
    derivation: Option<Vec<Happening>>,
    profile: Option<Profile>,
}

impl Solver {
    pub fn start_profile(&mut self) {
        self.observer
            .get_or_insert_default()
            .profile
            .get_or_insert_default();
    }

    pub fn profile(&mut self) -> Option<&mut Profile> {
        self.observer.as_mut()?.profile.as_mut()
    }

    /// Gives what has happened since the last call, and goes on recording or stops.
    pub fn take_derivation(&mut self, goes_on: bool) -> Vec<Happening> {
        let observer = self.observer.get_or_insert_default();
        let steps = std::mem::replace(&mut observer.derivation, goes_on.then(Vec::new));
        self.observer
            .take_if(|observer| !goes_on && observer.profile.is_none());
        steps.unwrap_or_default()
    }

    fn derivation(&mut self) -> Option<&mut Vec<Happening>> {
        self.observer
            .as_mut()?
            .derivation
            .as_mut()
            .filter(|steps| steps.len() < LONGEST_DERIVATION)
    }

    #[cold]
    pub(super) fn note_narrowing(&mut self, var: Var, before: Values) {
        if self.derivation().is_some() {
            let after = self.store.values(var);
            self.derivation().into_iter().for_each(|steps| {
                steps.push(Happening::Narrowing {
                    var,
                    before: before.clone(),
                    after: after.clone(),
                    cause: None,
                })
            });
        }
    }

    pub(super) fn note_refutation(&mut self, rule: &'static str, origin: Origin) {
        if let Some(steps) = self.derivation() {
            steps.push(Happening::Refutation((rule, origin)));
        }
    }

    pub(super) fn note_definition(&mut self, var: Var, subterm: &Subterm) {
        if let Some(steps) = self.derivation() {
            let (template, operands) = subterm.spell();
            steps.push(Happening::Definition {
                var,
                template,
                operands,
            });
        }
    }

    /// Has a propagator `run`, and attributes what happens to it.
    #[inline]
    pub(super) fn observed<T>(
        &mut self,
        propagator: &AnyPropagator,
        origin: Origin,
        run: impl FnOnce(&mut Solver) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let first = self.derivation().map(|steps| steps.len());
        let outcome = run(self);
        if self.observer.is_some() {
            self.attribute(propagator, origin, first, outcome.is_err());
        }
        outcome
    }

    #[cold]
    fn attribute(
        &mut self,
        propagator: &AnyPropagator,
        origin: Origin,
        first: Option<usize>,
        has_failed: bool,
    ) {
        if let Some(profile) = self.profile() {
            profile.add(
                origin,
                Tally {
                    runs: 1,
                    failures: has_failed.into(),
                },
            );
        }
        let recorded = self
            .observer
            .as_mut()
            .and_then(|observer| observer.derivation.take());
        let Some(mut steps) = recorded else { return };
        if let Some(first) = first {
            for step in &mut steps[first..] {
                if let Happening::Narrowing { var, cause, .. } = step {
                    *cause = Some((propagator.rule(Some(*var), self), origin));
                }
            }
            if has_failed {
                steps.push(Happening::Refutation((propagator.rule(None, self), origin)));
            }
        }
        self.observer.get_or_insert_default().derivation = Some(steps);
    }
}
