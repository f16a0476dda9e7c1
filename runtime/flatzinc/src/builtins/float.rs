//! The float builtins, as constraints on intervals of reals.

use tauten_solver::real::{Constant, Expression, Function, Operator, Step};
use tauten_solver::{Domain, Failure, Relation};

use super::Call;
use super::integer::relation;
use crate::arguments::{array, malformed, same_length};
use crate::instance::{Instance, Posted};
use crate::model::Value;
use Operator::{Add, And, Divide, Equal, LessEqual, Multiply, Power, Subtract};

/// An expression in postfix order.
type Steps = Vec<Step>;

fn number(value: f64) -> Steps {
    Constant::decimal(value)
        .map(Step::Constant)
        .into_iter()
        .collect()
}

fn combine(mut left: Steps, operator: Operator, right: Steps) -> Steps {
    left.extend(right);
    left.push(Step::Combine(operator));
    left
}

fn apply(function: Function, mut operand: Steps) -> Steps {
    operand.push(Step::Apply(function));
    operand
}

fn comparison(name: &str) -> Option<Operator> {
    Some(match relation(name)? {
        Relation::Equal => Equal,
        Relation::NotEqual => Operator::NotEqual,
        Relation::Less => Operator::Less,
        Relation::LessEqual => LessEqual,
        Relation::Greater => Operator::Greater,
        Relation::GreaterEqual => Operator::GreaterEqual,
    })
}

/// A function of one operand. The hyperbolic ones are written with `exp` and `ln`.
fn function(name: &str, x: Steps) -> Option<Steps> {
    use Function::*;
    let exponentials = |operator| {
        combine(
            apply(Exp, x.clone()),
            operator,
            apply(Exp, [x.clone(), vec![Step::Negate]].concat()),
        )
    };
    let area = |operator| {
        let root = apply(
            Sqrt,
            combine(
                combine(x.clone(), Power, number(2.0)),
                operator,
                number(1.0),
            ),
        );
        apply(Log, combine(x.clone(), Add, root))
    };
    let plain = [
        ("abs", Abs),
        ("sqrt", Sqrt),
        ("exp", Exp),
        ("ln", Log),
        ("sin", Sin),
        ("cos", Cos),
        ("tan", Tan),
        ("asin", Asin),
        ("acos", Acos),
        ("atan", Atan),
    ];
    Some(match name {
        "log2" => combine(apply(Log, x), Divide, apply(Log, number(2.0))),
        "log10" => combine(apply(Log, x), Divide, apply(Log, number(10.0))),
        "sinh" => combine(exponentials(Subtract), Divide, number(2.0)),
        "cosh" => combine(exponentials(Add), Divide, number(2.0)),
        "tanh" => combine(exponentials(Subtract), Divide, exponentials(Add)),
        "asinh" => area(Add),
        "acosh" => area(Subtract),
        "atanh" => {
            let [above, below] =
                [Add, Subtract].map(|operator| combine(number(1.0), operator, x.clone()));
            combine(
                apply(Log, combine(above, Divide, below)),
                Divide,
                number(2.0),
            )
        }
        _ => apply(plain.into_iter().find(|&(known, _)| known == name)?.1, x),
    })
}

impl Instance<'_> {
    pub fn real(&mut self, value: &Value) -> Posted<Steps> {
        match *value {
            Value::Float(value) => Ok(number(value)),
            Value::Int(value) => Ok(vec![Step::Constant(Constant::integer(&value.into()))]),
            Value::Variable(number) => Ok(vec![Step::Variable(self.vars[number])]),
            _ => malformed("expected a number"),
        }
    }

    fn reals(&mut self, value: &Value) -> Posted<Vec<Steps>> {
        array(value)?.iter().map(|item| self.real(item)).collect()
    }

    pub(super) fn post_float(&mut self, call: Call) -> Posted {
        let mut steps = self.float_statement(call)?;
        if let Some(truth) = call.truth {
            steps = combine(
                vec![Step::Variable(truth.var)],
                if truth.positive {
                    Equal
                } else {
                    Operator::NotEqual
                },
                steps,
            );
        }
        self.unposted_reals.push(Expression::new(steps));
        Ok(())
    }

    fn float_statement(&mut self, call: Call) -> Posted<Steps> {
        let name = call.name.strip_prefix("float_").unwrap_or(call.name);
        let operators = [
            ("plus", Add),
            ("times", Multiply),
            ("div", Divide),
            ("pow", Power),
            ("min", Operator::Min),
            ("max", Operator::Max),
        ];
        let between = |x: Steps, lo, hi| {
            combine(
                combine(lo, LessEqual, x.clone()),
                And,
                combine(x, LessEqual, hi),
            )
        };
        Ok(match (name, call.arguments) {
            ("int2float", [a, b]) => combine(self.real(b)?, Equal, self.real(a)?),
            ("set_in", &[ref x, Value::FloatRange(lo, hi)]) => {
                between(self.real(x)?, number(lo), number(hi))
            }
            ("in", [x, lo, hi]) => between(self.real(x)?, self.real(lo)?, self.real(hi)?),
            (_, [a, b]) if let Some(operator) = comparison(name) => {
                combine(self.real(a)?, operator, self.real(b)?)
            }
            (_, [weights, items, total])
                if let Some(operator) = name.strip_prefix("lin_").and_then(comparison) =>
            {
                let (weights, items) = (self.reals(weights)?, self.reals(items)?);
                same_length(&[weights.len(), items.len()])?;
                let terms = weights
                    .into_iter()
                    .zip(items)
                    .map(|(weight, item)| combine(weight, Multiply, item));
                combine(
                    terms.fold(number(0.0), |sum, term| combine(sum, Add, term)),
                    operator,
                    self.real(total)?,
                )
            }
            ("array_float_element" | "array_var_float_element", [index, items, result])
                if call.truth.is_none() =>
            {
                let (items, var) = (self.reals(items)?, self.int(index)?);
                self.builder.restrict(
                    var,
                    &Domain::range(1.into(), (items.len() as i64).into()).ok_or(Failure)?,
                )?;
                let mut all = number(1.0);
                for (position, item) in (1..).zip(items) {
                    let is_chosen = combine(self.real(index)?, Equal, number(position.into()));
                    all = combine(
                        all,
                        And,
                        combine(
                            is_chosen,
                            Operator::Implies,
                            combine(self.real(result)?, Equal, item),
                        ),
                    );
                }
                all
            }
            (_, [a, b, result])
                if let Some(&(_, operator)) =
                    operators.iter().find(|(known, _)| *known == name) =>
            {
                combine(
                    self.real(result)?,
                    Equal,
                    combine(self.real(a)?, operator, self.real(b)?),
                )
            }
            (_, [a, result]) if let Some(value) = function(name, self.real(a)?) => {
                combine(self.real(result)?, Equal, value)
            }
            _ => return call.unknown(),
        })
    }
}
