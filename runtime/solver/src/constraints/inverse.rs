//! `forward[i] = j` exactly where `backward[j] = i`, counting from 1. As strong as those
//! equivalences one by one.

use super::all_different::{AllDifferent, simplify_permutation};
use super::prelude::*;
use super::{has_too_many_values, item_at};

#[derive(Clone, Serialize, Deserialize)]
pub struct Inverse {
    /// `forward` and `backward`.
    pub lists: [Box<[Var]>; 2],
}

impl Inverse {
    fn permutations(&self) -> [AllDifferent; 2] {
        self.lists
            .clone()
            .map(|vars| AllDifferent::new(vars, false))
    }
}

impl Kind for Inverse {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        let [forward, backward] = &self.lists;
        let leads_back = |(position, &var): (i64, &Var)| {
            item_at(backward, &values[var]).is_some_and(|&back| values[back] == position.into())
        };
        forward.len() == backward.len() && (1..).zip(forward).all(leads_back)
    }

    fn simplify(self, model: &mut impl Posting) -> Simplified<Self> {
        require(self.lists[0].len() == self.lists[1].len())?;
        for list in &self.lists {
            simplify_permutation(model, list)?;
        }
        Ok(Some(self))
    }

    fn parts(&self, _: &impl Space) -> Vec<AnyPropagator> {
        self.permutations().map(Into::into).into()
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        for permutation in self.permutations() {
            permutation.encode(encoder)?;
        }
        let [forward, backward] = self.lists.each_ref().map(|list| encoder.views(list));
        for (from, to) in [(&forward, &backward), (&backward, &forward)] {
            for (position, &view) in (1..).zip(from) {
                for (value, lit) in encoder.value_lits(view)? {
                    let partner = encoder.learner.equals(to[value as usize - 1], position);
                    encoder.learner.add_clause(&[!lit, partner]);
                }
            }
        }
        Ok(())
    }

    fn linearise(&self, lp: &mut Linearisation) {
        self.lists.iter().for_each(|list| lp.count_values(list));
    }

    fn violation(&self, invariants: &mut Invariants) {
        invariants.give_up();
    }
}

watching! { Inverse { lists: ANY } }

impl Propagator for Inverse {
    const RULE: &'static str = "INVERSE";

    fn cost(&self) -> Cost {
        Cost::Long
    }

    #[inline(never)]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        if self
            .lists
            .iter()
            .any(|list| has_too_many_values(space, list))
        {
            return Ok(Status::Fixpoint);
        }
        let is_settled = self.lists.iter().flatten().all(|&var| space.is_fixed(var));
        for (list, other) in [(0, 1), (1, 0)] {
            for (position, &var) in (1..).map(S::Int::from).zip(&self.lists[list]) {
                let partner = |value: &S::Int| self.lists[other][value.to_index() - 1];
                for value in space.values(var) {
                    if !space.contains(partner(&value), &position) {
                        space.remove(var, value)?;
                    }
                }
                if let Some(value) = space.value(var) {
                    space.fix(partner(&value), position)?;
                }
            }
        }
        Ok(Status::Unfinished.unless(is_settled))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::Case;

    #[test]
    fn matches_brute_force() {
        Case::over([0..=3, 1..=4, 1..=3, 1..=3, 1..=3, 1..=3]).check(|v| Inverse {
            lists: [v[..3].into(), v[3..].into()],
        });
    }
}
