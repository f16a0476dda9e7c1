//! A weighted sum is compared with a constant, or a literal says whether the comparison holds.
//!
//! `<=` and `!=` are domain consistent. Under `=`, each bound has a support in the reals between the
//! other bounds, which misses holes and divisibility. Short sums have faster propagators, of which
//! some are stronger.

mod bounds;
mod disequality;
mod encoding;
mod explained_disequality;
mod is_value;
mod less_equal;
mod normalising;
mod offset;
mod reified;
mod sum;

use super::prelude::*;
use crate::model::Comparison;
use crate::model::Relation::{self, Equal, NotEqual};
pub(crate) use bounds::Term;
pub(crate) use disequality::Disequality;
pub(crate) use is_value::IsValue;
pub(crate) use less_equal::LessEqual;
pub(crate) use normalising::collect_terms;
pub(crate) use offset::Offset;
pub(crate) use reified::{Reified, Test};
pub(crate) use sum::Sum;

#[derive(Clone, Serialize, Deserialize)]
pub struct Linear {
    /// Once simplified, on distinct variables and with no coefficient of 0.
    pub(crate) terms: Box<[Term]>,
    /// Once simplified, `=` or `<=`, or `!=` where there is no `truth`.
    pub(crate) relation: Relation,
    pub(crate) constant: i64,
    /// The literal that says whether the comparison holds. Without one, it must.
    pub(crate) truth: Option<Literal>,
}

impl Linear {
    pub(crate) fn new(terms: &[(i64, Var)], relation: Relation, constant: i64) -> Linear {
        let term = |&(coefficient, var)| Term { coefficient, var };
        Linear {
            terms: terms.iter().map(term).collect(),
            relation,
            constant,
            truth: None,
        }
    }

    /// Whether the values satisfy the comparison, whatever `truth` says.
    pub(crate) fn compares<N: Number>(&self, values: &[N]) -> bool {
        let add = |sum, term: &Term| sum + values[term.var].times(&term.coefficient.into());
        let sum = self.terms.iter().fold(N::zero(), add);
        self.relation.holds(sum.cmp(&self.constant.into()))
    }

    /// The `x` and `y` of `x - y`.
    fn as_difference(&self) -> Option<(Var, Var)> {
        match *self.terms {
            [a, b] if (a.coefficient, b.coefficient) == (1, -1) => Some((a.var, b.var)),
            [a, b] if (a.coefficient, b.coefficient) == (-1, 1) => Some((b.var, a.var)),
            _ => None,
        }
    }

    /// The comparison, where it is `x = c + y` or `x = c - y`.
    pub(crate) fn as_offset(&self) -> Option<Offset> {
        let [x, y] = *self.terms else { return None };
        let fits = self.relation == Equal && x.coefficient.abs() == 1 && y.coefficient.abs() == 1;
        fits.then(|| Offset {
            x: x.var,
            y: y.var,
            mirrored: x.coefficient == y.coefficient,
            offset: x.coefficient * self.constant,
        })
    }

    fn as_sum(&self) -> Option<Sum> {
        let [a, b, c] = *self.terms else { return None };
        let fits = |[x, y, z]: &[Term; 3]| {
            x.coefficient.abs() == 1 && [y.coefficient, -z.coefficient] == [x.coefficient; 2]
        };
        let [x, y, z] = [[a, b, c], [a, c, b], [b, c, a]].into_iter().find(fits)?;
        Some(Sum {
            x: x.var,
            y: y.var,
            z: z.var,
            offset: x.coefficient * self.constant,
        })
    }

    fn specialised(&self) -> Option<AnyPropagator> {
        let offset = self.constant;
        let less_equal = || {
            self.as_difference()
                .map(|(x, y)| LessEqual { x, y, offset })
        };
        Some(match (self.relation, self.truth, &*self.terms) {
            (NotEqual, ..) => self
                .as_difference()
                .map(|(x, y)| Disequality { x, y, offset })?
                .into(),
            (Equal, None, [_, _]) => self.as_offset()?.into(),
            (Equal, None, _) => self.as_sum()?.into(),
            (
                Equal,
                Some(truth),
                &[
                    Term {
                        coefficient: 1,
                        var: x,
                    },
                ],
            ) => Reified::new(IsValue { x, value: offset }, truth).into(),
            (Equal, Some(truth), _) => Reified::new(self.as_offset()?, truth).into(),
            (_, None, _) => less_equal()?.into(),
            (_, Some(truth), _) => Reified::new(less_equal()?, truth).into(),
        })
    }
}

impl Kind for Linear {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        self.compares(values) == self.truth.is_none_or(|truth| truth.holds_in(values))
    }

    fn simplify(self, model: &mut impl Posting) -> Simplified<Self> {
        let terms = self.terms.iter().map(|term| (term.coefficient, term.var));
        Comparison::of(terms, self.relation, self.constant).normalise(model, self.truth)
    }

    #[inline]
    fn propagator(self) -> AnyPropagator {
        self.specialised().unwrap_or_else(|| self.into())
    }

    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        encoder.linear(self);
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        let operands = self
            .terms
            .iter()
            .map(|term| (term.var, Effect::Weight(term.coefficient)));
        invariants.comparison(operands.collect(), self.relation, self.constant, self.truth);
    }
}

impl Watching for Linear {
    fn subscribe(&self, on: &mut impl FnMut(Var, Events)) {
        for term in &self.terms {
            let events = match (self.relation, self.truth) {
                (NotEqual, _) => Events::FIXED,
                (Equal, _) | (_, Some(_)) => Events::BOUNDS,
                _ if term.coefficient > 0 => Events::MIN,
                _ => Events::MAX,
            };
            on(term.var, events);
        }
        if let Some(truth) = self.truth {
            on(truth.var, Events::FIXED);
        }
    }

    fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        self.terms
            .iter_mut()
            .for_each(|it| it.var = renamed(it.var));
        self.truth.iter_mut().for_each(|it| it.rename_each(renamed));
    }
}

impl Propagator for Linear {
    const RULE: &'static str = "LINEAR INEQUALITY";

    fn cost(&self) -> Cost {
        match self.relation {
            NotEqual => Cost::by_length(self.terms.len(), Cost::Immediate),
            _ => Cost::by_length(self.terms.len(), Cost::Arithmetic),
        }
    }

    /// The rules add up at most three times the greatest magnitude of the sum.
    fn fits_machine(&self, magnitude: &impl Fn(Var) -> u64) -> bool {
        let size =
            |term: &Term| magnitude(term.var).saturating_mul(term.coefficient.unsigned_abs());
        let sizes = self.terms.iter().map(size);
        sizes.fold(self.constant.unsigned_abs(), u64::saturating_add) < 1 << 61
    }

    #[inline]
    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let holds = match self.truth.map(|truth| (truth, space.truth(truth))) {
            None => true,
            Some((_, Some(holds))) => holds,
            Some((truth, None)) => return reified::report(space, truth, self.decide(space)),
        };
        match (self.relation, holds) {
            (Equal, true) => self.equal(space),
            (Equal | NotEqual, _) => self.differ(space),
            (_, true) => self.at_most(space, 1, 0),
            (_, false) => self.at_most(space, -1, -1),
        }
    }

    fn rule(&self, var: Option<Var>, _: &impl Space) -> &'static str {
        match self.relation {
            _ if self.truth.is_some() => "REIFICATION",
            NotEqual if var.is_some() => "DISEQUALITY 3",
            NotEqual => "DISEQUALITY",
            Equal => "LINEAR EQUALITY",
            _ => Self::RULE,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Case, Consistency};

    /// Tests the comparison alone, and then under a literal of either sign.
    fn check(weights: &[i64], relation: Relation, constant: i64, reached: [Consistency; 2]) {
        let linear = |v: &[Var]| {
            let terms = Vec::from_iter(weights.iter().copied().zip(v.iter().copied()));
            Linear::new(&terms, relation, constant)
        };
        Case::integers(weights.len())
            .reaches(reached[0])
            .check(linear);
        for sign in [true, false] {
            let case = Case::integers(weights.len()).and_a_boolean();
            case.reaches(reached[1]).check(|v| Linear {
                truth: Some(Literal::of(v[weights.len()]).signed(sign)),
                ..linear(v)
            });
        }
    }

    #[test]
    fn general_sums_match_brute_force() {
        use Consistency::{Domain, Function, LinearBounds};
        let samples: [(&[i64], i64); 4] = [
            (&[2, -3], 1),
            (&[1, 1, 1], 2),
            (&[3, -2, 4], -1),
            (&[1, -1, 2, -1], 0),
        ];
        for (coefficients, constant) in samples {
            let bounds = LinearBounds {
                coefficients,
                constant,
            };
            check(coefficients, Equal, constant, [bounds, Function]);
            check(coefficients, NotEqual, constant, [Domain, Function]);
            check(coefficients, Relation::LessEqual, constant, [Domain; 2]);
        }
    }

    #[test]
    fn short_sums_match_brute_force() {
        use Consistency::{Bounds, Domain, Function, LastVariable};
        for constant in [0, -1, 2] {
            check(&[1], Equal, constant, [Domain; 2]);
            check(&[1, -1], Relation::LessEqual, constant, [Domain; 2]);
            check(&[1, -1], NotEqual, constant, [Domain, LastVariable]);
            check(&[1, -1], Equal, constant, [Domain, LastVariable]);
            check(&[1, 1], Equal, constant, [Domain, LastVariable]);
            check(&[1, 1, -1], Equal, constant, [Bounds, Function]);
        }
    }

    #[test]
    fn several_disequalities_on_one_pair_match_brute_force() {
        let offsets = [0, 1, -3, 70, -100];
        let differ = |v: &[Var], offset| Linear::new(&[(1, v[0]), (-1, v[1])], NotEqual, offset);
        Case::integers(2)
            .defined_by(|v| !offsets.contains(&(v[0] - v[1])))
            .reaches(Consistency::LastVariable)
            .check_posting(|solver, v| {
                offsets.iter().try_for_each(|&it| solver.add(differ(v, it)))
            });
    }
}
