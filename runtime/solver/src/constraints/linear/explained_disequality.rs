//! A weighted sum differs from a constant where a condition is true. It waits until one term is
//! open, whose value it removes if that has a literal or is a bound.

use crate::constraints::prelude::*;
use crate::learning::{ExplainingPropagator, Trail, ValueLits, Wakeup};

#[derive(Clone)]
pub(super) struct Disequality {
    pub condition: Lit,
    pub terms: Box<[(i64, IntView)]>,
    pub constant: i64,
}

impl ExplainingPropagator for Disequality {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        self.terms
            .iter()
            .for_each(|&(_, view)| Wakeup::bounds(view, on));
        on(Wakeup::Truth(self.condition));
    }

    fn propagate(&mut self, trail: &mut Trail, value_lits: &ValueLits) -> Outcome {
        if trail.is_false(self.condition) {
            return Ok(());
        }
        let (mut open, mut missing) = (None, self.constant);
        for &(weight, view) in &self.terms {
            if trail.is_fixed(view) {
                missing -= weight * trail.min(view);
            } else if open.replace((weight, view)).is_some() {
                return Ok(());
            }
        }
        let (conclusion, mut causes) = match open {
            None if missing == 0 => (!self.condition, Vec::new()),
            Some((weight, view)) if missing % weight == 0 => {
                let value = missing / weight;
                match value_lits.find(view, value) {
                    _ if !trail.is_true(self.condition) => return Ok(()),
                    Some(lit) if trail.is_false(lit) => return Ok(()),
                    Some(lit) => (!lit, vec![self.condition]),
                    None if value == trail.min(view) => (
                        view.at_least(value + 1),
                        vec![self.condition, trail.lower(view)],
                    ),
                    None if value == trail.max(view) => (
                        view.at_most(value - 1),
                        vec![self.condition, trail.upper(view)],
                    ),
                    None => return Ok(()),
                }
            }
            _ => return Ok(()),
        };
        for &(_, view) in self.terms.iter().filter(|&&(_, view)| trail.is_fixed(view)) {
            value_lits.explain_value(view, trail, &mut causes);
        }
        trail.imply(conclusion, &causes)
    }
}
