//! Builds a problem directly. Constraints are simplified as in the store, but nothing propagates.

use rustc_hash::FxHashMap;

use super::require_formula;
use crate::constraints::{Constraint, Kind, Posting};
use crate::model::polynomial::Polynomials;
use crate::model::{
    Comparison, Definition, Formula, Literal, NodeId, Origin, Outcome, Relation, Space, Subterm,
    Var,
};
use crate::number::{Domain, Int};
use crate::problem::{Entry, Objective, Problem};

/// A method that fails has found that there is no solution. The builder can still be used.
#[derive(Clone, Default)]
pub struct ProblemBuilder {
    domains: Vec<Domain>,
    constraints: Vec<Entry>,
    definitions: FxHashMap<Subterm, Definition>,
    /// What the next constraints record of where they came from.
    pub origin: Origin,
    height: u8,
    /// The first constraint that came from the formula being posted.
    first_of_formula: usize,
}

impl ProblemBuilder {
    pub fn new_var(&mut self, domain: Domain) -> Var {
        self.domains.push(domain);
        Var(self.domains.len() as u32 - 1)
    }

    /// Keeps the values of `var` that are `allowed`.
    pub fn restrict(&mut self, var: Var, allowed: &Domain) -> Outcome {
        self.intersect(var, allowed)
    }

    pub fn post(&mut self, constraint: impl Into<Constraint>) -> Outcome {
        constraint.into().post(self)
    }

    /// Requires the node `root` of `formula` to be true.
    pub fn post_formula(&mut self, formula: &Formula, root: NodeId) -> Outcome {
        self.first_of_formula = self.constraints.len();
        require_formula(self, formula, root).inspect(|()| self.height = 1)
    }

    /// Requires the sum to stand in `relation` to `constant`, or makes `truth` say whether it does.
    pub fn post_sum(
        &mut self,
        terms: impl IntoIterator<Item = (Int, Var)>,
        relation: Relation,
        constant: Int,
        truth: Option<Literal>,
    ) -> Outcome {
        let terms = terms.into_iter().collect();
        Comparison {
            terms,
            relation,
            constant,
        }
        .state(self, truth)
    }

    pub fn finish(self, objective: Option<Objective>) -> Problem {
        Problem {
            domains: self.domains,
            constraints: self.constraints,
            objective,
        }
    }
}

impl Posting for ProblemBuilder {
    fn keep(&mut self, constraint: impl Kind) -> Outcome {
        self.constraints.push(Entry {
            constraint: constraint.into(),
            id: self.constraints.len() as u32,
            origin: self.origin,
            height: self.height,
        });
        Ok(())
    }

    fn auxiliary(&mut self, domain: Domain) -> Var {
        self.new_var(domain)
    }

    fn unite(&mut self, kept: Var, auxiliary: Var) -> Outcome {
        for entry in &mut self.constraints[self.first_of_formula..] {
            entry
                .constraint
                .rename(&mut |var| if var == auxiliary { kept } else { var });
        }
        self.intersect(kept, &self.domain(auxiliary))
    }

    fn borrow_definition(&mut self, subterm: &Subterm) -> Option<Definition> {
        self.definitions.get(subterm).copied()
    }

    fn record_definition(&mut self, subterm: Subterm, var: Var, height: u8) {
        let origin = self.origin;
        self.definitions.insert(
            subterm,
            Definition {
                var,
                origin,
                height,
            },
        );
    }

    fn set_height(&mut self, height: u8) {
        self.height = height;
    }

    fn polynomials(&self) -> Polynomials {
        Polynomials::default()
    }
}

impl AsRef<[Domain]> for ProblemBuilder {
    fn as_ref(&self) -> &[Domain] {
        &self.domains
    }
}

impl AsMut<[Domain]> for ProblemBuilder {
    fn as_mut(&mut self) -> &mut [Domain] {
        &mut self.domains
    }
}
