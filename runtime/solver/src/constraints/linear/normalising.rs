//! Brings a comparison with any integers into the normal form of a [`Linear`].

use super::{Linear, Term};
use crate::constraints::Product;
use crate::constraints::member::reify_member;
use crate::constraints::prelude::*;
use crate::model::{Comparison, Relation, Terms};

/// Sorts by variable, adds up repeats and drops zeros.
pub(crate) fn collect_terms(terms: &mut Terms) {
    terms.sort_by_key(|&(_, var)| var);
    terms.dedup_by(|later, kept| {
        let same = later.1 == kept.1;
        if same {
            kept.0 = kept.0.clone() + later.0.clone();
        }
        same
    });
    terms.retain(|(coefficient, _)| !coefficient.is_zero());
}

impl Comparison {
    /// Requires the comparison to hold.
    pub fn post(self, model: &mut impl Posting) -> Outcome {
        self.state(model, None)
    }

    /// Makes `truth` say whether the comparison holds.
    pub fn reify(self, model: &mut impl Posting, truth: Literal) -> Outcome {
        self.state(model, Some(truth))
    }

    /// The one or the other, as there is a `truth` or not.
    pub fn state(self, model: &mut impl Posting, truth: Option<Literal>) -> Outcome {
        let linear = self.normalise(model, truth)?;
        linear.map_or(Ok(()), |linear| model.keep(linear))
    }

    /// Drops fixed variables and divides by the greatest common divisor of the coefficients.
    pub(super) fn normalise(
        mut self,
        model: &mut impl Posting,
        mut truth: Option<Literal>,
    ) -> Simplified<Linear> {
        if let Some(holds) = truth.and_then(|truth| model.truth(truth)) {
            truth = None;
            if !holds {
                self.relation = self.relation.negated();
            }
        } else if let Some(truth) = truth
            .as_mut()
            .filter(|_| self.relation == Relation::NotEqual)
        {
            (self.relation, *truth) = (Relation::Equal, truth.signed(false));
        }
        self.orient();
        let Comparison {
            mut terms,
            relation,
            mut constant,
        } = self;
        terms.retain(|(coefficient, var)| {
            let Some(value) = model.value(*var) else {
                return true;
            };
            constant = constant.clone() - value.times(coefficient);
            false
        });
        collect_terms(&mut terms);
        let mut decide = |holds| match truth {
            Some(truth) => model.set_truth(truth, holds).map(|()| None),
            None => require(holds).map(|()| None),
        };
        let divisor = terms.iter().fold(Int::zero(), |gcd, term| gcd.gcd(&term.0));
        if divisor.is_zero() {
            return decide(relation.holds(Int::zero().cmp(&constant)));
        } else if divisor != Int::one() {
            let quotient = constant.floor_div(&divisor);
            if relation != Relation::LessEqual && quotient.times(&divisor) != constant {
                return decide(relation == Relation::NotEqual);
            }
            for (coefficient, _) in &mut terms {
                *coefficient = coefficient.floor_div(&divisor);
            }
            constant = quotient;
        }
        if let [(sign, x)] = &mut terms[..] {
            if relation != Relation::LessEqual && sign.is_negative() {
                (*sign, constant) = (Int::one(), -constant);
            }
            if truth.is_none() || constant.to_machine().is_none() {
                return unary(model, (sign, *x), relation, constant, truth).map(|()| None);
            }
        }
        let (terms, constant) = to_machine(model, terms, constant)?;
        Ok(Some(Linear {
            terms,
            relation,
            constant,
            truth,
        }))
    }

    /// Rewrites `<`, `>` and `>=` as `<=`.
    fn orient(&mut self) {
        if matches!(self.relation, Relation::Greater | Relation::GreaterEqual) {
            self.terms
                .iter_mut()
                .for_each(|(coefficient, _)| *coefficient = coefficient.negated());
            self.constant = self.constant.negated();
        }
        if matches!(self.relation, Relation::Less | Relation::Greater) {
            self.constant = self.constant.plus(-1);
        }
        if !matches!(self.relation, Relation::Equal | Relation::NotEqual) {
            self.relation = Relation::LessEqual;
        }
    }
}

/// States `sign * x relation constant` as a domain. The sign is -1 only under `<=`.
fn unary(
    model: &mut impl Posting,
    (sign, x): (&Int, Var),
    relation: Relation,
    constant: Int,
    truth: Option<Literal>,
) -> Outcome {
    let bounds = match relation {
        Relation::NotEqual => return model.remove(x, constant),
        Relation::Equal => Interval::new(constant.clone(), constant),
        _ if sign.is_positive() => Interval::new(Int::NegInfinity, constant),
        _ => Interval::new(-constant, Int::Infinity),
    };
    match truth {
        Some(truth) => reify_member(model, x, Domain::range(bounds.min, bounds.max), truth),
        None => model.narrow(x, bounds),
    }
}

/// Propagators hold machine-sized constants, so each larger one becomes a fixed variable.
fn to_machine(
    model: &mut impl Posting,
    terms: Terms,
    constant: Int,
) -> Result<(Box<[Term]>, i64), Failure> {
    let mut machine = Vec::with_capacity(terms.len());
    let mut push = |coefficient, var| machine.push(Term { coefficient, var });
    for (coefficient, x) in terms {
        if let Some(coefficient) = coefficient.to_machine() {
            push(coefficient, x);
        } else {
            let (y, z) = (model.constant(coefficient), model.auxiliary(Domain::all()));
            model.add(Product { x, y, z })?;
            push(1, z);
        }
    }
    let constant = constant.to_machine().unwrap_or_else(|| {
        push(-1, model.constant(constant.clone()));
        0
    });
    Ok((machine.into(), constant))
}
