//! Two tasks of known durations do not overlap, and a Boolean says whether the first comes first.
//! Bounds consistent. A search can branch on the Boolean, which the starts determine.

use super::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
pub struct Precedence {
    pub(crate) starts: [Var; 2],
    /// Not both zero.
    pub(crate) durations: [i64; 2],
    pub(crate) is_in_order: Var,
}

impl Precedence {
    /// By how much each task ends after the other starts.
    fn overlaps<N: Number>(&self, values: &[N]) -> [N; 2] {
        let start = |task: usize| values[self.starts[task]].clone();
        [0, 1].map(|task| start(task).plus(self.durations[task]) - start(1 - task))
    }
}

impl Kind for Precedence {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let leader = usize::from(values[self.is_in_order].is_zero());
        !self.overlaps(values)[leader].is_positive()
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let [a, b] = self.starts.map(|start| encoder.view(start));
        let is_in_order = encoder.lit(Literal::of(self.is_in_order));
        encoder
            .learner
            .add_order(is_in_order, a + self.durations[0], b);
        encoder
            .learner
            .add_order(!is_in_order, b + self.durations[1], a);
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let (it, starts, durations) = (self.clone(), self.starts, self.durations);
        let evaluate = move |values: &[i64], _| {
            let [first, second] = it.overlaps(values);
            (i64::from(first <= second), first.min(second).max(0))
        };
        // One task moves to just after the other, or to just before it.
        invariants
            .custom(starts, Some(self.is_in_order), evaluate)
            .repair_by(move |values, _, rng| {
                let task = rng.usize(..2);
                let shift = if rng.bool() {
                    durations[1 - task]
                } else {
                    -durations[task]
                };
                (starts[task], Some(values[starts[1 - task]] + shift))
            });
    }
}

watching! { Precedence { starts: BOUNDS, is_in_order: BOUNDS } }

impl Propagator for Precedence {
    const RULE: &'static str = "NO OVERLAP";

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    #[inline]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let order = Literal::of(self.is_in_order);
        let can_lead = |task: usize| {
            space.min(self.starts[task]).plus(self.durations[task])
                <= space.max(self.starts[1 - task])
        };
        let Some(is_in_order) = space
            .truth(order)
            .or_else(|| (!can_lead(0) || !can_lead(1)).then(|| can_lead(0)))
        else {
            return Ok(Status::Fixpoint);
        };
        space.set_truth(order, is_in_order)?;
        let leader = usize::from(!is_in_order);
        let first = self.starts[leader];
        let second = self.starts[1 - leader];
        let duration = self.durations[leader];
        if first == second {
            return if duration == 0 {
                Ok(Status::Entailed)
            } else {
                Err(Failure)
            };
        }
        space.at_least(second, space.min(first).plus(duration))?;
        space.at_most(first, space.max(second).plus(-duration))?;
        Ok(Status::Fixpoint.unless(space.max(first).plus(duration) <= space.min(second)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::Case;

    #[test]
    fn matches_brute_force() {
        for durations in [[2, 3], [0, 2]] {
            Case::over([-3..=8, 0..=9, 0..=1]).check(|v| Precedence {
                starts: [v[0], v[1]],
                durations,
                is_in_order: v[2],
            });
        }
    }
}
