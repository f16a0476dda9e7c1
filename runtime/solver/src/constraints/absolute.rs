//! `result = |x|`. Domain consistent.

use super::extremum::encode_maximum;
use super::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
pub struct Absolute {
    pub(crate) x: Var,
    pub(crate) result: Var,
}

impl Kind for Absolute {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        values[self.x].magnitude() == values[self.result]
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let (x, result) = (encoder.view(self.x), encoder.view(self.result));
        encoder.learner.add_clause(&[result.at_least(0)]);
        encoder.learner.add_order(x.at_least(0), result, x);
        encoder.learner.add_order(x.at_most(0), result, -x);
        encode_maximum(encoder, result, &[x, -x]);
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let x = self.x;
        invariants
            .function([x], self.result, move |values| Some(values[x].abs()))
            .repair_by(move |values, wanted, _| {
                (x, Some(if values[x] < 0 { -wanted } else { wanted }))
            });
    }
}

watching! { Absolute { x: ANY, result: ANY } }

impl Propagator for Absolute {
    const RULE: &'static str = "ABSOLUTE VALUE";

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let Absolute { x, result } = *self;
        space.at_least(result, S::Int::zero())?;
        let bounds = space.bounds(x);
        if bounds.min.is_negative() && bounds.max.is_positive() {
            let magnitudes = space.domain(result);
            space.intersect(x, &magnitudes.union(&magnitudes.image(true, &Int::zero())))?;
            let values = space.domain(x);
            space.intersect(result, &values.union(&values.image(true, &Int::zero())))?;
        } else if x != result {
            space.align(result, x, bounds.min.is_negative(), S::Int::zero())?;
        }
        Ok(Status::Fixpoint.unless(x == result || space.is_fixed(result)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        Case::integers(2)
            .reaches(Consistency::Domain)
            .check(|v| Absolute {
                x: v[0],
                result: v[1],
            });
    }
}
