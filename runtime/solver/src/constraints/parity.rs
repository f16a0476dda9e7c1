//! An odd or an even number of Booleans is true. These are Apt's EQU, NOT and XOR rules. Domain
//! consistent.

use super::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
pub struct Parity {
    pub(crate) vars: Box<[Var]>,
    pub(crate) odd: bool,
}

impl Kind for Parity {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let ones = self.vars.iter().filter(|&&var| !values[var].is_zero());
        (ones.count() % 2 == 1) == self.odd
    }

    /// A variable that occurs twice cancels out.
    fn simplify(mut self, _: &mut impl Posting) -> Simplified<Self> {
        self.vars.sort_unstable();
        let repeats = self.vars.chunk_by(|a, b| a == b);
        self.vars = repeats
            .filter(|run| run.len() % 2 == 1)
            .map(|run| run[0])
            .collect();
        Ok(Some(self))
    }

    /// A clause against each assignment of the wrong parity.
    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        if self.vars.len() > 4 {
            return encoder.by_bounds(self);
        }
        let lits = Vec::from_iter(self.vars.iter().map(|&var| encoder.lit(Literal::of(var))));
        let is_wrong = |ones: &u32| (ones.count_ones() % 2 == 1) != self.odd;
        for ones in (0..1 << lits.len()).filter(is_wrong) {
            let clause = (0..)
                .zip(&lits)
                .map(|(bit, lit)| lit.signed(ones >> bit & 1 == 0));
            encoder.learner.add_clause(&Vec::from_iter(clause));
        }
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let it = self.clone();
        invariants.relation(self.vars.clone(), move |values, unknown| match unknown {
            _ if it.check(values) => Some(unknown.map_or(0, |var| values[var])),
            Some(var) => Some(1 - values[var]),
            None => None,
        });
    }
}

watching! { Parity { vars: FIXED } }

impl Propagator for Parity {
    const RULE: &'static str = "XOR";

    fn cost(&self) -> Cost {
        Cost::Immediate
    }

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let (mut open, mut rest_is_odd) = (None, self.odd);
        for &var in &self.vars {
            match (space.value(var), open) {
                (Some(value), _) => rest_is_odd ^= !value.is_zero(),
                (None, None) => open = Some(var),
                (None, Some(_)) => return Ok(Status::Fixpoint),
            }
        }
        match open {
            Some(var) => space.set_truth(Literal::of(var), rest_is_odd)?,
            None => require(!rest_is_odd)?,
        }
        Ok(Status::Entailed)
    }

    fn rule(&self, _: Option<Var>, _: &impl Space) -> &'static str {
        match (self.vars.len(), self.odd) {
            (2, true) => "NOT",
            (2, false) => "EQU",
            _ => Self::RULE,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        for (arity, odd) in [(2, false), (2, true), (3, false), (3, true), (5, true)] {
            Case::booleans(arity)
                .reaches(Consistency::Domain)
                .check(|v| Parity {
                    vars: v.into(),
                    odd,
                });
        }
    }
}
