//! For the learner: bounds consistency of different variables. A range that holds as many variables
//! as it has values is a Hall interval, and the others must start beyond it. On negated views it
//! prunes upper bounds.

use crate::constraints::prelude::*;
use crate::learning::{ExplainingPropagator, Tier, Trail, ValueLits, Wakeup};

#[derive(Clone)]
pub(super) struct HallIntervals {
    /// Each view with its bounds, sorted by the upper one when it last ran.
    items: Vec<(IntView, i64, i64)>,
    /// [`Tier::Redundant`] where clauses on the values also keep the variables different.
    tier: Tier,
    /// The runs of values that the views so far take, if each takes the least that is free.
    taken: Vec<(i64, i64)>,
    /// The maximal Hall intervals so far, from left to right.
    full: Vec<(i64, i64)>,
}

impl HallIntervals {
    pub fn new(views: impl Iterator<Item = IntView>, tier: Tier) -> HallIntervals {
        HallIntervals {
            items: views.map(|view| (view, 0, 0)).collect(),
            tier,
            taken: Vec::new(),
            full: Vec::new(),
        }
    }

    /// The bounds that put the first `count` views that lie in a range there.
    fn explain(&self, count: usize, first: i64, last: i64) -> Vec<Lit> {
        let inside = self.items[..count]
            .iter()
            .filter(|&&(_, min, max)| first <= min && max <= last);
        inside
            .flat_map(|&(view, ..)| [view.at_least(first), view.at_most(last)])
            .collect()
    }

    /// Takes the least free value from `min` on, and gives the run that then holds it.
    fn take(&mut self, min: i64) -> (i64, i64) {
        let at = self.taken.partition_point(|&(_, last)| last + 1 < min);
        match self.taken.get_mut(at) {
            Some(run) if run.0 <= min => run.1 += 1,
            _ => self.taken.insert(at, (min, min)),
        }
        if self
            .taken
            .get(at + 1)
            .is_some_and(|next| next.0 == self.taken[at].1 + 1)
        {
            self.taken[at].1 = self.taken.remove(at + 1).1;
        }
        self.taken[at]
    }
}

impl ExplainingPropagator for HallIntervals {
    fn subscribe(&self, on: &mut dyn FnMut(Wakeup)) {
        self.items
            .iter()
            .for_each(|&(view, ..)| Wakeup::bounds(view, on));
    }

    fn tier(&self) -> Tier {
        self.tier
    }

    fn propagate(&mut self, trail: &mut Trail, _: &ValueLits) -> Outcome {
        trail.work += 12 * self.items.len() as u64;
        for (view, min, max) in &mut self.items {
            (*min, *max) = (trail.min(*view), trail.max(*view));
        }
        self.items.sort_by_key(|&(_, _, max)| max);
        self.taken.clear();
        self.full.clear();
        for at in 0..self.items.len() {
            let (view, min, max) = self.items[at];
            let around = self
                .full
                .get(self.full.partition_point(|&(_, last)| last < min));
            if let Some(&(first, last)) = around.filter(|&&(first, _)| first <= min) {
                let mut causes = self.explain(at, first, last);
                causes.push(view.at_least(first));
                trail.imply(view.at_least(last + 1), &causes)?;
            }
            let (first, last) = self.take(min);
            if last > max {
                return trail.fail(&self.explain(at + 1, first, last - 1));
            } else if last == max {
                self.full.retain(|&(_, end)| end < first);
                self.full.push((first, last));
            }
        }
        Ok(())
    }
}
