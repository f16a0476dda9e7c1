//! The learner as a [`Space`], for the propagators and branchers that are written against that.

use super::Learner;
use super::lit::{IntView, Lit};
use super::trail::Trail;
use super::value_lits::ValueLits;
use crate::model::{Outcome, Space, Var};
use crate::number::interval::Interval;
use crate::number::{Domain, Number};

/// Each variable is the view at its index. A narrowing is explained by the bounds of all the views,
/// which is sound for any propagator that sees no holes, and weak.
pub(crate) struct ViewSpace<'a> {
    pub(super) trail: &'a mut Trail,
    pub(super) views: &'a [IntView],
    /// Where holes are to be seen.
    pub(super) value_lits: Option<&'a ValueLits>,
}

impl Learner {
    /// For reading only.
    pub fn space<'a>(&'a mut self, views: &'a [IntView]) -> ViewSpace<'a> {
        ViewSpace {
            trail: &mut self.trail,
            views,
            value_lits: Some(&self.value_lits),
        }
    }
}

impl ViewSpace<'_> {
    pub(super) fn imply(&mut self, lit: Lit) -> Outcome {
        if self.trail.is_true(lit) {
            return Ok(());
        }
        let bounds = self
            .views
            .iter()
            .flat_map(|&view| [self.trail.lower(view), self.trail.upper(view)]);
        let causes: smallvec::SmallVec<[Lit; 8]> = bounds.collect();
        self.trail.imply(lit, &causes)
    }
}

impl Space for ViewSpace<'_> {
    type Int = i64;

    #[inline]
    fn bounds(&self, var: Var) -> Interval<i64> {
        let view = self.views[var.index()];
        Interval::new(self.trail.min(view), self.trail.max(view))
    }

    fn contains(&self, var: Var, value: &i64) -> bool {
        match self.value_lits {
            Some(value_lits) => value_lits.contains(self.views[var.index()], *value, self.trail),
            None => (self.min(var)..=self.max(var)).contains(value),
        }
    }

    fn size(&self, var: Var) -> i64 {
        match self.value_lits {
            Some(value_lits) => value_lits.size(self.views[var.index()], self.trail),
            None => self.max(var) - self.min(var) + 1,
        }
    }

    fn domain(&self, var: Var) -> Domain {
        let runs = match self.value_lits {
            Some(value_lits) => value_lits.runs(self.views[var.index()], self.trail),
            None => vec![(self.min(var), self.max(var))],
        };
        Domain::from_ranges(
            runs.into_iter()
                .map(|(first, last)| (first.into(), last.into())),
        )
        .expect("bounds are values")
    }

    fn narrow(&mut self, var: Var, bounds: Interval<i64>) -> Outcome {
        let view = self.views[var.index()];
        self.imply(view.at_least(bounds.min))?;
        self.imply(view.at_most(bounds.max))
    }

    fn remove(&mut self, var: Var, value: i64) -> Outcome {
        if value == self.min(var) {
            self.at_least(var, value + 1)
        } else if value == self.max(var) {
            self.at_most(var, value - 1)
        } else {
            Ok(())
        }
    }

    fn intersect(&mut self, var: Var, allowed: &Domain) -> Outcome {
        match allowed.between(self.min(var).into(), self.max(var).into()) {
            Some(left) => self.narrow(
                var,
                Interval::new(i64::from_int(&left.min()), i64::from_int(&left.max())),
            ),
            None => self.imply(Lit::FALSE),
        }
    }
}
