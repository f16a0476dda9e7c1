//! Pairwise different variables. The value of a fixed variable leaves the others, which is as strong
//! as all the disequalities. With a matching it is domain consistent, and sees that three variables
//! cannot share two values.

mod explained_matching;
mod hall_intervals;
mod matching;

use super::prelude::*;
use super::{has_repeats, keep_within};
use crate::learning::Tier;
use hall_intervals::HallIntervals;
pub(crate) use matching::Matching;

#[derive(Clone, Serialize, Deserialize)]
pub struct AllDifferent {
    vars: Box<[Var]>,
    has_matching: bool,
}

impl AllDifferent {
    pub fn new(vars: impl Into<Box<[Var]>>, has_matching: bool) -> AllDifferent {
        let vars = vars.into();
        AllDifferent { vars, has_matching }
    }
}

/// Simplifies a list whose variables take each of its positions once.
pub(super) fn simplify_permutation(model: &mut impl Posting, vars: &[Var]) -> Outcome {
    require(!has_repeats(vars))?;
    vars.iter()
        .try_for_each(|&var| keep_within(model, var, vars.len()))
}

impl Kind for AllDifferent {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        !has_repeats(self.vars.iter().map(|&var| &values[var]))
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        require(!has_repeats(&self.vars)).map(|()| Some(self))
    }

    fn parts(&self, _: &impl Space) -> Vec<AnyPropagator> {
        Vec::from_iter(
            self.has_matching
                .then(|| Matching(self.vars.clone()).into()),
        )
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let views = encoder.views(&self.vars);
        let (by_value, learner) = (encoder.few_lits_by_value(&views), &mut encoder.learner);
        for lits in by_value.iter().flat_map(|by_value| by_value.values()) {
            learner.add_at_most_one(lits);
            if by_value
                .as_ref()
                .is_some_and(|all| all.len() == views.len())
            {
                learner.add_clause(lits);
            }
        }
        if views.len() > 2 || by_value.is_none() {
            let tier = by_value.as_ref().map_or(Tier::Costly, |_| Tier::Redundant);
            learner.add_propagator(HallIntervals::new(views.iter().copied(), tier));
            learner.add_propagator(HallIntervals::new(views.iter().map(|&view| -view), tier));
        }
        if let Some(by_value) = by_value.filter(|_| self.has_matching && views.len() > 2) {
            let values: Vec<i64> = by_value.into_keys().collect();
            let numbered = |(value, lit)| (values.partition_point(|&other| other < value), lit);
            let row = |&view| learner.value_lits(view).into_iter().map(numbered).collect();
            let rows = views.iter().map(row).collect();
            learner.add_propagator(explained_matching::Matching::new(rows, values.len()));
        }
        Ok(())
    }

    fn linearise(&self, lp: &mut Linearisation) {
        lp.count_values(&self.vars);
    }

    fn violation(&self, invariants: &mut Invariants) {
        if !invariants.all_different(&self.vars) {
            invariants.by_check(self, Self::check);
        }
    }
}

watching! { AllDifferent { vars: FIXED } }

impl Propagator for AllDifferent {
    const RULE: &'static str = "DISEQUALITY";

    fn cost(&self) -> Cost {
        Cost::Immediate
    }

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let fixed: Vec<Var> = self
            .vars
            .iter()
            .copied()
            .filter(|&var| space.is_fixed(var))
            .collect();
        for &var in &fixed {
            self.on_fixed(space, var, &space.min(var))?;
        }
        Ok(Status::Unfinished.unless(fixed.len() + 1 >= self.vars.len()))
    }

    #[inline]
    fn on_fixed<S: Space>(&self, space: &mut S, var: Var, value: &S::Int) -> Outcome {
        space.prune_each(
            &self.vars,
            |space, &other| space.may_contain(other, value),
            |space, &other| {
                if other == var {
                    Ok(())
                } else {
                    space.remove(other, value.clone())
                }
            },
        )
    }

    fn rule(&self, var: Option<Var>, _: &impl Space) -> &'static str {
        if var.is_some() {
            "DISEQUALITY 3"
        } else {
            Self::RULE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        Case::integers(4)
            .reaches(Consistency::LastVariable)
            .check(|v| AllDifferent::new(v, false));
        for case in [Case::integers(4), Case::over(vec![1..=6; 5])] {
            case.reaches(Consistency::Domain)
                .check(|v| AllDifferent::new(v, true));
        }
    }
}
