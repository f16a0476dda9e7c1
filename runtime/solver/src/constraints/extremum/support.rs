//! For the learner: a result is at most the greatest of some options. This is one half of a maximum,
//! a minimum or an element constraint. The other half is stated as differences.

use crate::constraints::all_but;
use crate::constraints::prelude::*;
use crate::learning::{ExplainingPropagator, Trail, ValueLits, Wakeup};

/// Some option whose literal is true is at least `result`.
#[derive(Clone)]
pub(in crate::constraints) struct Support {
    result: IntView,
    options: Box<[(Lit, IntView)]>,
    /// Whether the last option that can reach the result is pushed up to it. Where the literals choose
    /// one option, differences do that.
    pushes: bool,
    /// An option that last reached the result's upper bound, and another that reached its lower.
    supports: [usize; 2],
    causes: Vec<Lit>,
}

impl Support {
    pub fn by_any(result: IntView, views: &[IntView]) -> Support {
        Support {
            pushes: true,
            ..Support::by_chosen(
                result,
                views.iter().map(|&view| (Lit::TRUE, view)).collect(),
            )
        }
    }

    pub fn by_chosen(result: IntView, options: Box<[(Lit, IntView)]>) -> Support {
        Support {
            result,
            options,
            pushes: false,
            supports: [0; 2],
            causes: Vec::new(),
        }
    }

    #[inline]
    fn upper_bound(&self, option: usize, trail: &Trail) -> i64 {
        let (lit, view) = self.options[option];
        if trail.is_false(lit) {
            -1 << 61
        } else {
            trail.max(view)
        }
    }

    /// Why no option but `except` exceeds `most`.
    fn explain(&mut self, most: i64, except: Option<usize>, trail: &Trail) {
        self.causes.clear();
        for &(lit, view) in all_but(&self.options, except) {
            let is_low = view.at_most(most);
            let prefers_bound = trail.is_true_at_root(is_low) || !trail.is_false(lit);
            self.causes.push(if prefers_bound { is_low } else { !lit });
        }
    }
}

impl ExplainingPropagator for Support {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        for &(lit, view) in &self.options {
            on(Wakeup::Truth(!lit));
            on(Wakeup::Lower(-view));
        }
        if self.pushes {
            on(Wakeup::Lower(self.result));
        }
    }

    fn propagate(&mut self, trail: &mut Trail, _: &ValueLits) -> Outcome {
        let options = 0..self.options.len();
        if self.upper_bound(self.supports[0], trail) < trail.max(self.result) {
            trail.work += 2 * options.len() as u64;
            let best = options
                .clone()
                .max_by_key(|&option| self.upper_bound(option, trail));
            self.supports[0] = best.unwrap_or(0);
            let most = self
                .upper_bound(self.supports[0], trail)
                .max(trail.min(self.result) - 1);
            if most < trail.max(self.result) {
                self.explain(most, None, trail);
                trail.imply(self.result.at_most(most), &self.causes)?;
            }
        }
        let (first, least) = (self.supports[0], trail.min(self.result));
        let is_other_support =
            |option: &usize| *option != first && self.upper_bound(*option, trail) >= least;
        if !self.pushes
            || is_other_support(&self.supports[1])
            || trail.min(self.options[first].1) >= least
        {
            return Ok(());
        } else if let Some(other) = options.clone().find(is_other_support) {
            self.supports[1] = other;
            return Ok(());
        }
        self.explain(least - 1, Some(first), trail);
        self.causes.push(trail.lower(self.result));
        trail.imply(self.options[first].1.at_least(least), &self.causes)
    }
}
