//! One list is lexicographically at most another. Domain consistent.

use super::prelude::*;

#[derive(Clone, Serialize, Deserialize)]
pub struct Lexicographic {
    pub(crate) pairs: Box<[[Var; 2]]>,
}

impl Lexicographic {
    /// The lists must be equally long.
    pub fn new(lesser: &[Var], greater: &[Var]) -> Lexicographic {
        let pairs = lesser.iter().zip(greater).map(|(&x, &y)| [x, y]).collect();
        Lexicographic { pairs }
    }
}

impl Kind for Lexicographic {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let list = |which: usize| self.pairs.iter().map(move |pair| &values[pair[which]]);
        list(0).le(list(1))
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    /// Each pair has a Boolean that is true while all before it are equal.
    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let mut is_tied = Lit::TRUE;
        for (at, pair) in self.pairs.iter().enumerate() {
            let [x, y] = pair.map(|var| encoder.view(var));
            encoder.learner.add_order(is_tied, x, y);
            if at + 1 < self.pairs.len() {
                let (is_less, learner) = (encoder.order(x + 1, y), &mut encoder.learner);
                let stays_tied = learner.new_boolean();
                learner.add_clause(&[!is_tied, is_less, stays_tied]);
                learner.add_clause(&[!stays_tied, is_tied]);
                learner.add_clause(&[!stays_tied, !is_less]);
                is_tied = stays_tied;
            }
        }
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        invariants.by_check(self, Self::check);
    }
}

watching! { Lexicographic { pairs: BOUNDS } }

impl Propagator for Lexicographic {
    const RULE: &'static str = "LEXICOGRAPHIC ORDER";

    fn cost(&self) -> Cost {
        Cost::by_length(self.pairs.len(), Cost::Arithmetic)
    }

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let mut rest = self.pairs.iter().filter(|[x, y]| x != y);
        let is_open = |&&[x, y]: &&[Var; 2]| {
            space
                .value(x)
                .is_none_or(|value| Some(value) != space.value(y))
        };
        let Some(&[x, y]) = rest.find(is_open) else {
            return Ok(Status::Entailed);
        };
        // The first pair may be equal unless what follows would then decide the wrong way.
        let decisive = rest
            .map(|&[x, y]| space.min(x).cmp(&space.max(y)))
            .find(|order| order.is_ne());
        let gap = i64::from(decisive.is_some_and(|order| order.is_gt()));
        space.at_most(x, space.max(y).plus(-gap))?;
        space.at_least(y, space.min(x).plus(gap))?;
        Ok(Status::Unfinished.unless(space.max(x) < space.min(y)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    #[test]
    fn matches_brute_force() {
        Case::over(vec![0..=3; 6])
            .reaches(Consistency::Domain)
            .check(|v| Lexicographic::new(&v[..3], &v[3..]));
    }
}
