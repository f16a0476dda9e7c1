//! One choice at a time, for a client that takes the branches itself because other things must
//! happen between them. The choices are those that a [`Search`](super::Search) would make.

use super::brancher::Brancher;
use super::split::{Split, Test};
use super::{Branching, Heuristic};
use crate::model::formula::Relation;
use crate::model::{Space, Var};

use crate::number::{Domain, Int, Number};

/// A variable that may be branched on.
pub struct Candidate {
    pub domain: Domain,
    /// How many propagators it had at the start of the search.
    pub degree: usize,
    pub hint: Option<Int>,
}

/// One branch: the chosen variable stands in this relation to this value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision(pub Relation, pub Int);

/// A variable to branch on.
pub struct Choice {
    brancher: Brancher,
    heuristic: Heuristic,
    domains: Vec<Domain>,
    split: Split,
}

impl Choice {
    /// Chooses among `candidates`, unless all are fixed. In the search as a whole, `offset` variables
    /// come before them.
    pub fn among(
        candidates: Vec<Candidate>,
        heuristic: Heuristic,
        seed: u64,
        offset: usize,
    ) -> Option<Choice> {
        let parts = candidates
            .into_iter()
            .map(|it| (it.domain, it.degree, it.hint));
        let (domains, degrees, hint): (Vec<_>, _, _) = parts.collect();
        let brancher = Brancher::of_part(heuristic, degrees, hint, seed, offset);
        let split = brancher.choose(&domains, &mut 0, None)?;
        Some(Choice {
            brancher,
            heuristic,
            domains,
            split,
        })
    }

    /// The place of the variable among the candidates.
    pub fn position(&self) -> usize {
        self.split.position
    }

    /// The branches, in order. Together they leave out no value.
    pub fn branches(self) -> Box<dyn Iterator<Item = Decision>> {
        if self.heuristic.branching == Branching::Enum {
            return Box::new(self.values().map(|value| Decision(Relation::Equal, value)));
        }
        let Split {
            position,
            test,
            pivot,
        } = self.split;
        let domain = &self.domains[position];
        let is_step = |bound| self.heuristic.branching == Branching::Step && pivot == bound;
        let (left, right, pivot) = match test {
            Test::AtMost if !is_step(domain.min()) => {
                (Relation::LessEqual, Relation::Greater, pivot)
            }
            Test::AtLeast if !is_step(domain.max()) => {
                (Relation::Greater, Relation::LessEqual, pivot.plus(-1))
            }
            Test::AtMost | Test::AtLeast | Test::Equal => {
                (Relation::Equal, Relation::NotEqual, pivot)
            }
            Test::NotEqual => (Relation::NotEqual, Relation::Equal, pivot),
        };
        Box::new([Decision(left, pivot.clone()), Decision(right, pivot)].into_iter())
    }

    /// The variable's values, in the heuristic's order.
    pub fn values(mut self) -> impl Iterator<Item = Int> {
        let (position, var) = (self.position(), Var(self.position() as u32));
        self.heuristic.branching = Branching::Enum;
        let mut is_done = false;
        std::iter::from_fn(move || {
            if is_done {
                return None;
            }
            let value = (self.domains.value(var)).unwrap_or_else(|| {
                self.brancher
                    .split(&self.domains, position, self.heuristic)
                    .pivot
            });
            is_done = Space::remove(&mut self.domains, var, value.clone()).is_err();
            Some(value)
        })
    }
}
