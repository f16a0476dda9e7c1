//! The float constraints of a model, and whether a point meets them.
//!
//! The check uses plain floating-point arithmetic, and nothing of the interval solver.

use tauten_solver::real::Operator;
use tauten_solver::{Literal, Relation, Var};

pub(crate) type FloatFunction = fn(f64) -> f64;

#[derive(Clone, Copy)]
pub(crate) enum Operand {
    /// A float or an integer.
    Variable(Var),
    Number(f64),
}

pub(crate) enum Statement {
    /// The weighted sum of the terms stands in the relation to the total.
    Linear {
        terms: Vec<(f64, Operand)>,
        relation: Relation,
        total: Operand,
    },
    Unary {
        function: FloatFunction,
        operand: Operand,
        result: Operand,
    },
    Binary {
        operator: Operator,
        operands: [Operand; 2],
        result: Operand,
    },
    /// The three are in ascending order.
    Between([Operand; 3]),
    /// The index counts from 1.
    Element {
        index: Var,
        items: Vec<Operand>,
        result: Operand,
    },
}

/// A statement that must hold, unless `truth` says whether it does.
pub(crate) struct FloatConstraint {
    pub statement: Statement,
    pub truth: Option<Literal>,
}

/// The value of each variable, where a Boolean is 0 or 1.
type Values<'v> = &'v dyn Fn(Var) -> f64;

impl Operand {
    pub fn var(self) -> Option<Var> {
        match self {
            Operand::Variable(var) => Some(var),
            Operand::Number(_) => None,
        }
    }

    fn value(self, values: Values) -> f64 {
        match self {
            Operand::Variable(var) => values(var),
            Operand::Number(number) => number,
        }
    }
}

/// Whether `difference` stands in `relation` to zero. A strict relation gets no `slack`.
fn compares(difference: f64, relation: Relation, slack: f64) -> bool {
    difference.is_finite()
        && match relation {
            Relation::Equal => difference.abs() <= slack,
            Relation::LessEqual => difference <= slack,
            Relation::GreaterEqual => difference >= -slack,
            Relation::NotEqual => difference != 0.0,
            Relation::Less => difference < 0.0,
            Relation::Greater => difference > 0.0,
        }
}

fn evaluate(operator: Operator, a: f64, b: f64) -> f64 {
    match operator {
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        Operator::Power => a.powf(b),
        Operator::Min => a.min(b),
        Operator::Max => a.max(b),
        _ => unreachable!("no FlatZinc builtin has the operator {operator:?}"),
    }
}

fn chosen(items: &[Operand], index: f64) -> Option<Operand> {
    items.get((index as usize).checked_sub(1)?).copied()
}

impl FloatConstraint {
    fn must_hold(&self, values: Values) -> bool {
        self.truth
            .is_none_or(|truth| (values(truth.var) == 1.0) == truth.positive)
    }

    /// An equation or a weak inequality may be off by `tolerance` times its largest term.
    pub fn is_met(&self, values: Values, tolerance: f64) -> bool {
        let must_hold = self.must_hold(values);
        let equals = |value: f64, result: Operand, least_size: f64| {
            let result = result.value(values);
            let slack = tolerance * result.abs().max(least_size);
            match must_hold {
                true => compares(value - result, Relation::Equal, slack),
                false => value != result,
            }
        };
        match self.statement {
            Statement::Linear {
                ref terms,
                relation,
                total,
            } => {
                let terms = terms.iter().copied().chain([(-1.0, total)]);
                let terms = terms.map(|(weight, item)| weight * item.value(values));
                let largest = terms.clone().map(f64::abs).fold(0.0, f64::max);
                let relation = if must_hold {
                    relation
                } else {
                    relation.negated()
                };
                compares(terms.sum(), relation, tolerance * largest)
            }
            Statement::Unary {
                function,
                operand,
                result,
            } => {
                // The operand counts as a term, since no float has a sine of exactly 0.
                let operand = operand.value(values);
                equals(function(operand), result, operand.abs().min(1.0))
            }
            Statement::Binary {
                operator,
                operands,
                result,
            } => {
                let [a, b] = operands.map(|operand| operand.value(values));
                equals(evaluate(operator, a, b), result, 0.0)
            }
            Statement::Between(operands) => {
                let [low, middle, high] = operands.map(|operand| operand.value(values));
                (low <= middle && middle <= high) == must_hold
            }
            Statement::Element {
                index,
                ref items,
                result,
            } => chosen(items, values(index))
                .is_some_and(|item| equals(item.value(values), result, 0.0)),
        }
    }

    /// All its variables, integers and Booleans included.
    pub fn variables(&self) -> Vec<Var> {
        let operands = match &self.statement {
            Statement::Linear { terms, total, .. } => {
                terms.iter().map(|term| term.1).chain([*total]).collect()
            }
            &Statement::Unary {
                operand, result, ..
            } => vec![operand, result],
            &Statement::Binary {
                operands: [a, b],
                result,
                ..
            } => vec![a, b, result],
            Statement::Between(operands) => operands.to_vec(),
            Statement::Element {
                index,
                items,
                result,
            } => [&[Operand::Variable(*index), *result], &items[..]].concat(),
        };
        let truth = self.truth.map(|truth| truth.var);
        operands
            .into_iter()
            .filter_map(Operand::var)
            .chain(truth)
            .collect()
    }

    /// The variables of the equation that this is, given the `values` of the integers.
    pub fn equation(&self, values: Values) -> Option<Vec<Var>> {
        let must_hold = self.must_hold(values);
        match self.statement {
            Statement::Linear { relation, .. } => {
                let equal = if must_hold {
                    Relation::Equal
                } else {
                    Relation::NotEqual
                };
                (relation == equal).then(|| self.variables())
            }
            Statement::Unary { .. } | Statement::Binary { .. } => {
                must_hold.then(|| self.variables())
            }
            Statement::Between(_) => None,
            Statement::Element {
                index,
                ref items,
                result,
            } => {
                let sides = [chosen(items, values(index))?, result];
                Some(sides.into_iter().filter_map(Operand::var).collect())
            }
        }
    }
}
