//! Finds the linear form of a real expression, where its coefficients are fractions.

use super::{Form, Halt, Tableau};
use crate::model::real_expression::{Expression, Operator, Step};
use crate::model::{Relation, Var};
use crate::number::Rational;
use crate::number::real::{Constant, Interval};

/// Longer numbers are left to interval arithmetic.
const MAX_BITS: u64 = 2048;

/// A form plus some number within `error`, which holds the constants that are not known fractions.
pub(crate) struct Affine {
    pub form: Form,
    pub error: Interval,
}

impl Affine {
    /// The expression, where variables with a `known` value count as constants.
    pub fn of(steps: &[Step], known: impl Fn(Var) -> Option<Constant>) -> Option<Affine> {
        let mut stack: Vec<Affine> = Vec::new();
        for step in steps {
            let value = match step {
                Step::Variable(var) => match known(*var) {
                    Some(value) => Affine::constant(&value),
                    None => Affine::exact(Form::variable(*var)),
                },
                Step::Constant(value) => Affine::constant(value),
                Step::Negate => stack.pop()?.negated(),
                Step::Not => return None,
                Step::Apply(function) => {
                    let x = stack.pop()?.enclosure()?;
                    let image = function.image(x).filter(|_| function.is_defined_on(x))?;
                    Affine::constant(&Constant::within(image))
                }
                Step::Combine(operator) => {
                    let (right, left) = (stack.pop()?, stack.pop()?);
                    left.combine(*operator, right)?
                }
            };
            stack.push(Some(value).filter(|value| value.form.constant.bits() <= MAX_BITS)?);
        }
        let Affine { form, error } = stack.pop()?;
        let form = form.collected();
        (form.bits() <= MAX_BITS && error.is_bounded()).then_some(Affine { form, error })
    }

    /// The difference of the two sides of a comparison, and its relation to zero.
    pub fn of_comparison(
        constraint: &Expression,
        known: impl Fn(Var) -> Option<Constant>,
    ) -> Option<(Affine, Relation)> {
        let [sides @ .., Step::Combine(operator)] = constraint.steps() else {
            return None;
        };
        let (relation, difference) = (operator.relation()?, [Step::Combine(Operator::Subtract)]);
        Some((Affine::of(&[sides, &difference].concat(), known)?, relation))
    }

    pub fn is_exact(&self) -> bool {
        self.error == Interval::ZERO
    }

    /// Adds to a tableau a constraint that holds wherever this value stands in `relation` to zero.
    pub fn impose(&self, relation: Relation, tableau: &mut Tableau) -> Result<(), Halt> {
        if self.is_exact() {
            return tableau.require(&self.form, relation);
        }
        let [least, most] = [self.error.lo, self.error.hi].map(Rational::of_float);
        let shifted = |by: Rational| self.form.clone().plus(Form::constant(by));
        match relation {
            Relation::NotEqual => Ok(()),
            Relation::Less | Relation::LessEqual => tableau.require(&shifted(least), relation),
            Relation::Greater | Relation::GreaterEqual => tableau.require(&shifted(most), relation),
            Relation::Equal => tableau.require_between(&self.form, -&most, -&least),
        }
    }

    fn exact(form: Form) -> Affine {
        let error = Interval::ZERO;
        Affine { form, error }
    }

    fn constant(value: &Constant) -> Affine {
        match value.exact() {
            Some(exact) => Affine::exact(Form::constant(exact)),
            None => Affine {
                form: Form::constant(Rational::ZERO),
                error: value.enclosure(),
            },
        }
    }

    fn fraction(&self) -> Option<&Rational> {
        (self.form.terms.is_empty() && self.is_exact()).then_some(&self.form.constant)
    }

    fn enclosure(&self) -> Option<Interval> {
        let constant = || Constant::fraction(self.form.constant.clone()).enclosure();
        self.form.terms.is_empty().then(|| constant() + self.error)
    }

    fn negated(self) -> Affine {
        Affine {
            form: self.form.negated(),
            error: -self.error,
        }
    }

    fn times(self, factor: &Rational) -> Option<Affine> {
        let error = match self.is_exact() {
            true => self.error,
            false => self.error * Constant::fraction(factor.clone()).enclosure(),
        };
        let form = self.form.times(factor);
        (form.bits() <= MAX_BITS).then_some(Affine { form, error })
    }

    fn combine(self, operator: Operator, other: Affine) -> Option<Affine> {
        let inexact = |value: Interval| Some(Affine::constant(&Constant::within(value)));
        match (operator, self.fraction(), other.fraction()) {
            (Operator::Add, ..) => Some(Affine {
                error: self.error + other.error,
                form: self.form.plus(other.form),
            }),
            (Operator::Subtract, ..) => self.combine(Operator::Add, other.negated()),
            (Operator::Multiply, Some(factor), _) => other.times(factor),
            (Operator::Multiply, _, Some(factor)) => self.times(factor),
            (Operator::Divide, _, Some(divisor)) => self.times(&divisor.reciprocal()?),
            (_, Some(a), Some(b)) => Some(Affine::exact(Form::constant(operator.exact(a, b)?))),
            (Operator::Multiply, ..) => inexact(self.enclosure()? * other.enclosure()?),
            (Operator::Divide, ..) => inexact(self.enclosure()?.divide(other.enclosure()?)?),
            _ => None,
        }
    }
}
