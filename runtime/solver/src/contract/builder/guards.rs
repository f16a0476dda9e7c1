//! Partial functions in comparisons that need not hold.
//!
//! Every node of a graph must have a value. So outside its domain such a function gets the argument
//! 1, and its comparison gets the extra condition that the true argument is inside the domain.

use super::{Builder, Linear, negation};
use crate::contract::node::{Node, Sign};
use crate::model::real_expression::Operator;
use crate::number::real::{Function, Interval};

/// A value that stands for its expression where all the conditions are 1.
pub(super) struct Guarded {
    pub value: Linear,
    pub conditions: Vec<Linear>,
}

impl From<Linear> for Guarded {
    fn from(value: Linear) -> Guarded {
        let conditions = Vec::new();
        Guarded { value, conditions }
    }
}

impl Guarded {
    pub fn map(self, change: impl FnOnce(Linear) -> Linear) -> Guarded {
        let value = change(self.value);
        Guarded { value, ..self }
    }
}

impl Builder {
    pub(super) fn guard_argument(&mut self, function: Function, argument: &mut Guarded) {
        let x = argument.value.clone();
        let condition = match function {
            Function::Sqrt => self.condition(Sign::NonPositive, x.times(-Interval::ONE)),
            Function::Log => self.condition(Sign::Negative, x.times(-Interval::ONE)),
            Function::Asin | Function::Acos => {
                let excess = self
                    .apply(Function::Abs, x)
                    .minus(Linear::constant(Interval::ONE));
                self.condition(Sign::NonPositive, excess)
            }
            _ => return,
        };
        self.guard(argument, condition);
    }

    pub(super) fn guard_operands(
        &mut self,
        operator: Operator,
        left: &mut Guarded,
        right: &mut Guarded,
    ) {
        if operator == Operator::Divide {
            let condition = self.condition(Sign::NonZero, right.value.clone());
            self.guard(right, condition);
        } else if operator == Operator::Power {
            let [base, exponent] =
                [&left.value, &right.value].map(|x| x.clone().times(-Interval::ONE));
            let no_pole = self.either((Sign::NonPositive, &exponent), (Sign::NonZero, &base));
            self.guard(left, no_pole);
            let no_root_of_negative =
                self.either((Sign::Whole, &exponent), (Sign::NonPositive, &base));
            self.guard(left, no_root_of_negative);
        }
    }

    /// A comparison that is false wherever one of its functions is undefined.
    pub(super) fn with_conditions(&mut self, comparison: Guarded) -> Linear {
        let conditions = comparison.conditions.into_iter();
        conditions.fold(comparison.value, |all, condition| {
            self.binary(Node::Min, all, condition)
        })
    }

    fn condition(&mut self, sign: Sign, operand: Linear) -> Linear {
        self.unary(operand, |operand| Node::Test(sign, operand))
    }

    /// The second test is left out where the first certainly holds.
    fn either(&mut self, first: (Sign, &Linear), second: (Sign, &Linear)) -> Linear {
        let first = self.condition(first.0, first.1.clone());
        if first.as_constant() == Some(Interval::ONE) {
            return first;
        }
        let second = self.condition(second.0, second.1.clone());
        self.binary(Node::Max, first, second)
    }

    /// Makes an operand 1 where a condition fails.
    fn guard(&mut self, operand: &mut Guarded, condition: Linear) {
        if condition.as_constant() != Some(Interval::ONE) {
            let kept = self.multiply(operand.value.clone().collected(), condition.clone());
            operand.value = kept.plus(negation(condition.clone()));
            operand.conditions.push(condition);
        }
    }
}
