//! `truth` says whether `x` lies in a set. Domain consistent.

use std::sync::Arc;

use super::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
pub struct Member {
    x: Var,
    /// The complement of the set, and the set.
    sets: Arc<[Domain; 2]>,
    truth: Literal,
}

/// Makes `truth` say whether `x` lies in `set`, where None is the empty set.
pub(crate) fn reify_member(
    model: &mut impl Posting,
    x: Var,
    set: Option<Domain>,
    truth: Literal,
) -> Outcome {
    let Some(set) = set else {
        return model.set_truth(truth, false);
    };
    match set
        .complement()
        .map(|complement| Arc::new([complement, set]))
    {
        Some(sets) => model.add(Member { x, sets, truth }),
        None => model.set_truth(truth, true),
    }
}

impl Kind for Member {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        self.sets[1].contains(&values[self.x].to_int()) == self.truth.holds_in(values)
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    /// Under each truth value, the variable keeps out of each range of the other set.
    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let (view, truth) = (encoder.view(self.x), encoder.lit(self.truth));
        let clauses = 2 * encoder.learner.size(view);
        let by_values = encoder.affords(clauses, encoder.parameters.member_clauses);
        let learner = &mut encoder.learner;
        for (set, is_inside) in [(&self.sets[1], truth), (&self.sets[0], !truth)] {
            for (first, last) in set.ranges() {
                let [first, last] = [first, last].map(|end| i64::from_int(&end));
                learner.add_clause(&[is_inside, view.at_most(first - 1), view.at_least(last + 1)]);
            }
            if by_values {
                let mut supports = Vec::new();
                for (value, lit) in learner.value_lits(view) {
                    if set.contains(&value.into()) {
                        learner.add_clause(&[is_inside, !lit]);
                        supports.push(lit);
                    }
                }
                supports.push(!is_inside);
                learner.add_clause(&supports);
            }
        }
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let (x, ones) = (self.x, self.sets[usize::from(self.truth.positive)].clone());
        let value = move |values: &[i64]| Some(ones.contains(&values[x].into()).into());
        invariants.function([x], self.truth.var, value);
    }
}

watching! { Member { x: ANY, truth: FIXED } }

impl Propagator for Member {
    const RULE: &'static str = "REIFICATION";

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        if let Some(truth) = space.truth(self.truth) {
            space.intersect(self.x, &self.sets[usize::from(truth)])?;
            return Ok(Status::Entailed);
        }
        let domain = space.domain(self.x);
        match domain.intersection(&self.sets[1]) {
            Some(inside) if inside != domain => return Ok(Status::Fixpoint),
            inside => space.set_truth(self.truth, inside.is_some())?,
        }
        Ok(Status::Entailed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        let set =
            Domain::from_ranges([(Int::NegInfinity, (-3).into()), (1.into(), 2.into())]).unwrap();
        let sets = Arc::new([set.complement().unwrap(), set]);
        for sign in [true, false] {
            Case::integers(1)
                .and_a_boolean()
                .reaches(Consistency::Domain)
                .check(|v| Member {
                    x: v[0],
                    sets: sets.clone(),
                    truth: Literal::of(v[1]).signed(sign),
                });
        }
    }
}
