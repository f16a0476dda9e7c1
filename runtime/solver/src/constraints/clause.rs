//! At least one literal is true. Unit propagation, which is domain consistent.

use super::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
pub struct Clause {
    pub literals: Box<[Literal]>,
}

/// OR 3 and OR 4, and AND 2 and AND 3 on negated literals: the last literal that can be true is.
#[inline]
pub(super) fn satisfy<S: Space>(literals: &[Literal], space: &mut S) -> Result<Status, Failure> {
    let mut open = None;
    for &literal in literals {
        match (space.truth(literal), open) {
            (Some(true), _) => return Ok(Status::Entailed),
            (Some(false), _) => {}
            (None, None) => open = Some(literal),
            (None, Some(_)) => return Ok(Status::Fixpoint),
        }
    }
    space.set_truth(open.ok_or(Failure)?, true)?;
    Ok(Status::Entailed)
}

/// The literals without repeats, or `None` where one is the negation of another.
pub(super) fn distinct(literals: Box<[Literal]>) -> Option<Box<[Literal]>> {
    let mut literals = literals.into_vec();
    literals.sort_unstable();
    literals.dedup();
    literals
        .windows(2)
        .all(|pair| pair[0].var != pair[1].var)
        .then(|| literals.into())
}

impl Kind for Clause {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        self.literals.iter().any(|literal| literal.holds_in(values))
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(distinct(self.literals).map(|literals| Clause { literals }))
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let lits = encoder.lits(&self.literals);
        encoder.learner.add_clause(&lits);
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        invariants.any_of(&self.literals, None);
    }
}

impl Watching for Clause {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        self.literals
            .iter()
            .for_each(|literal| on(literal.var, literal.falsified()));
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        self.literals.rename_each(renamed);
    }
}

impl Propagator for Clause {
    const RULE: &'static str = "UNIT CLAUSE";

    fn cost(&self) -> Cost {
        Cost::by_length(self.literals.len(), Cost::Immediate)
    }

    #[inline]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        satisfy(&self.literals, space)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        for signs in [
            &[true, false][..],
            &[false, false],
            &[true, false, true, true],
        ] {
            Case::booleans(signs.len())
                .reaches(Consistency::Domain)
                .check(|v| {
                    let literals = v
                        .iter()
                        .zip(signs)
                        .map(|(&var, &positive)| Literal { var, positive });
                    Clause {
                        literals: literals.collect(),
                    }
                });
        }
    }
}
