//! `result` is true exactly when some literal is. These are Apt's OR rules, and on negated literals
//! his AND rules. Domain consistent.

use super::clause::{distinct, satisfy};
use super::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
pub struct Disjunction {
    pub literals: Box<[Literal]>,
    pub result: Literal,
}

impl Kind for Disjunction {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        self.literals.iter().any(|literal| literal.holds_in(values)) == self.result.holds_in(values)
    }

    fn simplify(self, model: &mut impl Posting) -> Simplified<Self> {
        let result = self.result;
        match distinct(self.literals) {
            Some(literals) => Ok(Some(Disjunction { literals, result })),
            None => model.set_truth(result, true).map(|()| None),
        }
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let Some([holds, fails]) = encoder.conditions(self.result) else {
            return Ok(());
        };
        let mut lits = encoder.lits(&self.literals);
        for &lit in &lits {
            encoder.learner.add_clause(&[!fails, !lit]);
        }
        lits.push(!holds);
        encoder.learner.add_clause(&lits);
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        invariants.any_of(&self.literals, Some(self.result));
    }
}

watching! { Disjunction { literals: FIXED, result: FIXED } }

impl Propagator for Disjunction {
    const RULE: &'static str = "OR";

    fn cost(&self) -> Cost {
        Cost::by_length(self.literals.len(), Cost::Immediate)
    }

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let some_is = |truth| {
            self.literals
                .iter()
                .any(|&literal| space.truth(literal) == truth)
        };
        match space.truth(self.result) {
            Some(true) => return satisfy(&self.literals, space),
            // OR 6
            Some(false) => self
                .literals
                .iter()
                .try_for_each(|&literal| space.set_truth(literal, false))?,
            // OR 1 and OR 5
            None if some_is(Some(true)) => space.set_truth(self.result, true)?,
            None if some_is(None) => return Ok(Status::Fixpoint),
            // OR 2
            None => space.set_truth(self.result, false)?,
        }
        Ok(Status::Entailed)
    }

    /// Apt's rules for `x or y = z`, and on negated literals for `x and y = z`.
    fn rule(&self, var: Option<Var>, space: &impl Space) -> &'static str {
        let Disjunction { literals, result } = self;
        let is_true = |literal: &Literal| space.truth(*literal) == Some(true);
        let is_first = literals.first().is_some_and(|first| {
            if var == Some(result.var) {
                is_true(first)
            } else {
                var == Some(first.var)
            }
        });
        let [or, and] = match (var.map(|var| var == result.var), is_true(result), is_first) {
            (None, ..) => [Self::RULE, "AND"],
            (Some(true), true, true) => ["OR 1", "AND 4"],
            (Some(true), true, false) => ["OR 5", "AND 5"],
            (Some(true), false, _) => ["OR 2", "AND 1"],
            (Some(false), true, true) => ["OR 4", "AND 3"],
            (Some(false), true, false) => ["OR 3", "AND 2"],
            (Some(false), false, _) => ["OR 6", "AND 6"],
        };
        if literals
            .iter()
            .chain([result])
            .all(|literal| !literal.positive)
        {
            and
        } else {
            or
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        for positive in [true, false] {
            let literal = |&var: &Var| Literal { var, positive };
            Case::booleans(4)
                .reaches(Consistency::Domain)
                .check(|v| Disjunction {
                    literals: v[..3].iter().map(literal).collect(),
                    result: literal(&v[3]),
                });
        }
    }
}
