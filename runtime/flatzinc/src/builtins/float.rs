//! The float builtins. Each is posted as a constraint on intervals of reals, and is kept so that
//! solutions can be checked against it.

use tauten_solver::exact::Arithmetic;
use tauten_solver::real::{Constant, Expression, Function, Operator, Step};
use tauten_solver::{Domain, Failure, Rational, Relation};

use super::Call;
use super::integer::relation;
use crate::arguments::{array, malformed, same_length};
use crate::floats::constraint::{FloatConstraint, Operand, Statement};
use crate::instance::{Instance, Posted};
use crate::model::Value;
use Operator::{Add, And, Divide, Equal, LessEqual, Multiply, Power, Subtract};

/// An expression in postfix order.
type Steps = Vec<Step>;

/// A function of one operand: its name, its value at a float, and its expression for intervals.
type Unary = (&'static str, fn(f64) -> f64, fn(Steps) -> Steps);

const FUNCTIONS: [Unary; 18] = [
    ("abs", f64::abs, |x| apply(Function::Abs, x)),
    ("sqrt", f64::sqrt, |x| apply(Function::Sqrt, x)),
    ("exp", f64::exp, exp),
    ("ln", f64::ln, ln),
    ("log2", f64::log2, |x| {
        combine(ln(x), Divide, ln(number(2.0)))
    }),
    ("log10", f64::log10, |x| {
        combine(ln(x), Divide, ln(number(10.0)))
    }),
    ("sin", f64::sin, |x| apply(Function::Sin, x)),
    ("cos", f64::cos, |x| apply(Function::Cos, x)),
    ("tan", f64::tan, |x| apply(Function::Tan, x)),
    ("asin", f64::asin, |x| apply(Function::Asin, x)),
    ("acos", f64::acos, |x| apply(Function::Acos, x)),
    ("atan", f64::atan, |x| apply(Function::Atan, x)),
    ("sinh", f64::sinh, |x| hyperbolic(x, Subtract)),
    ("cosh", f64::cosh, |x| hyperbolic(x, Add)),
    ("tanh", f64::tanh, tanh),
    ("asinh", f64::asinh, |x| area(x, Add)),
    ("acosh", f64::acosh, |x| area(x, Subtract)),
    ("atanh", f64::atanh, atanh),
];

const OPERATORS: [(&str, Operator); 5] = [
    ("times", Multiply),
    ("div", Divide),
    ("pow", Power),
    ("min", Operator::Min),
    ("max", Operator::Max),
];

/// A float that is the nearest to a simple fraction, as 0.3333333333333333 is, stands for that.
fn number(value: f64) -> Steps {
    let constant = Constant::decimal(value).map(|decimal| {
        let fraction = Arithmetic::Floats.fraction_of(value);
        let is_simple = fraction != Rational::of_decimal(value).0;
        match decimal.exact() {
            None if is_simple => Constant::fraction(fraction),
            _ => decimal,
        }
    });
    constant.map(Step::Constant).into_iter().collect()
}

fn steps(operand: Operand) -> Steps {
    match operand {
        Operand::Variable(var) => vec![Step::Variable(var)],
        Operand::Number(value) => number(value),
    }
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

fn exp(x: Steps) -> Steps {
    apply(Function::Exp, x)
}

fn ln(x: Steps) -> Steps {
    apply(Function::Log, x)
}

/// `(exp(x) ± exp(-x)) / 2`
fn hyperbolic(x: Steps, operator: Operator) -> Steps {
    let negated = [x.clone(), vec![Step::Negate]].concat();
    combine(combine(exp(x), operator, exp(negated)), Divide, number(2.0))
}

/// `1 - 2 / (exp(2x) + 1)`, which stays narrow where `exp` overflows.
fn tanh(x: Steps) -> Steps {
    let denominator = combine(exp(combine(number(2.0), Multiply, x)), Add, number(1.0));
    combine(
        number(1.0),
        Subtract,
        combine(number(2.0), Divide, denominator),
    )
}

/// `ln(x + sqrt(x^2 ± 1))`
fn area(x: Steps, operator: Operator) -> Steps {
    let square = combine(x.clone(), Power, number(2.0));
    let root = apply(Function::Sqrt, combine(square, operator, number(1.0)));
    ln(combine(x, Add, root))
}

/// `ln(2 / (1 - x) - 1) / 2`
fn atanh(x: Steps) -> Steps {
    let quotient = combine(number(2.0), Divide, combine(number(1.0), Subtract, x));
    combine(
        ln(combine(quotient, Subtract, number(1.0))),
        Divide,
        number(2.0),
    )
}

fn linear(terms: Vec<(f64, Operand)>, relation: Relation, total: Operand) -> (Steps, Statement) {
    let products = terms.iter().map(|&(weight, item)| match weight {
        1.0 => steps(item),
        _ => combine(number(weight), Multiply, steps(item)),
    });
    let sum = products.reduce(|sum, product| combine(sum, Add, product));
    let operator = match relation {
        Relation::Equal => Equal,
        Relation::NotEqual => Operator::NotEqual,
        Relation::Less => Operator::Less,
        Relation::LessEqual => LessEqual,
        Relation::Greater => Operator::Greater,
        Relation::GreaterEqual => Operator::GreaterEqual,
    };
    let posted = combine(sum.unwrap_or_else(|| number(0.0)), operator, steps(total));
    (
        posted,
        Statement::Linear {
            terms,
            relation,
            total,
        },
    )
}

fn between(operands: [Operand; 3]) -> (Steps, Statement) {
    let [low, middle, high] = operands.map(steps);
    let above = combine(low, LessEqual, middle.clone());
    let posted = combine(above, And, combine(middle, LessEqual, high));
    (posted, Statement::Between(operands))
}

impl Instance<'_> {
    fn operand(&self, value: &Value) -> Posted<Operand> {
        match *value {
            Value::Float(value) => Ok(Operand::Number(value)),
            Value::Int(value) => Ok(Operand::Number(value as f64)),
            Value::Variable(number) => Ok(Operand::Variable(self.vars[number])),
            _ => malformed("expected a number"),
        }
    }

    fn operands(&self, value: &Value) -> Posted<Vec<Operand>> {
        array(value)?
            .iter()
            .map(|item| self.operand(item))
            .collect()
    }

    pub(super) fn post_float(&mut self, call: Call) -> Posted {
        let (mut posted, statement) = self.float_statement(call)?;
        if let Some(truth) = call.truth {
            let operator = if truth.positive {
                Equal
            } else {
                Operator::NotEqual
            };
            posted = combine(vec![Step::Variable(truth.var)], operator, posted);
        }
        self.float_constraints.push(FloatConstraint {
            statement,
            truth: call.truth,
        });
        self.unposted_reals.push(Expression::new(posted));
        Ok(())
    }

    /// What a builtin says, for the interval solver and for the check.
    fn float_statement(&mut self, call: Call) -> Posted<(Steps, Statement)> {
        let name = call.name.strip_prefix("float_").unwrap_or(call.name);
        Ok(match (name, call.arguments) {
            ("int2float", [a, b]) => linear(
                vec![(1.0, self.operand(b)?)],
                Relation::Equal,
                self.operand(a)?,
            ),
            ("set_in", &[ref x, Value::FloatRange(low, high)]) => between([
                Operand::Number(low),
                self.operand(x)?,
                Operand::Number(high),
            ]),
            ("in", [x, low, high]) => {
                between([self.operand(low)?, self.operand(x)?, self.operand(high)?])
            }
            (_, [a, b]) if let Some(relation) = relation(name) => {
                linear(vec![(1.0, self.operand(a)?)], relation, self.operand(b)?)
            }
            ("plus", [a, b, total]) => {
                let terms = vec![(1.0, self.operand(a)?), (1.0, self.operand(b)?)];
                linear(terms, Relation::Equal, self.operand(total)?)
            }
            (_, [weights, items, total])
                if let Some(relation) = name.strip_prefix("lin_").and_then(relation) =>
            {
                let (weights, items) = (self.operands(weights)?, self.operands(items)?);
                same_length(&[weights.len(), items.len()])?;
                let term = |(weight, item)| match weight {
                    Operand::Number(weight) => Ok((weight, item)),
                    Operand::Variable(_) => malformed("expected a known number"),
                };
                let terms = weights
                    .into_iter()
                    .zip(items)
                    .map(term)
                    .collect::<Posted<_>>()?;
                linear(terms, relation, self.operand(total)?)
            }
            ("array_float_element" | "array_var_float_element", [index, items, result])
                if call.truth.is_none() =>
            {
                self.float_element(index, items, result)?
            }
            (_, [a, b, result])
                if let Some(&(_, operator)) = OPERATORS.iter().find(|known| known.0 == name) =>
            {
                let (operands, result) =
                    ([self.operand(a)?, self.operand(b)?], self.operand(result)?);
                let value = combine(steps(operands[0]), operator, steps(operands[1]));
                let statement = Statement::Binary {
                    operator,
                    operands,
                    result,
                };
                (combine(steps(result), Equal, value), statement)
            }
            (_, [operand, result])
                if let Some(&(_, function, expression)) =
                    FUNCTIONS.iter().find(|known| known.0 == name) =>
            {
                let (operand, result) = (self.operand(operand)?, self.operand(result)?);
                let statement = Statement::Unary {
                    function,
                    operand,
                    result,
                };
                (
                    combine(steps(result), Equal, expression(steps(operand))),
                    statement,
                )
            }
            _ => return call.unknown(),
        })
    }

    fn float_element(
        &mut self,
        index: &Value,
        items: &Value,
        result: &Value,
    ) -> Posted<(Steps, Statement)> {
        let (index, items, result) = (
            self.int(index)?,
            self.operands(items)?,
            self.operand(result)?,
        );
        let positions = Domain::range(1.into(), (items.len() as i64).into());
        self.builder.restrict(index, &positions.ok_or(Failure)?)?;
        let mut all = number(1.0);
        for (position, &item) in (1..).zip(&items) {
            let is_chosen = combine(vec![Step::Variable(index)], Equal, number(position.into()));
            let is_result = combine(steps(result), Equal, steps(item));
            all = combine(all, And, combine(is_chosen, Operator::Implies, is_result));
        }
        Ok((
            all,
            Statement::Element {
                index,
                items,
                result,
            },
        ))
    }
}
