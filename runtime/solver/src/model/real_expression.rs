//! Real expressions as the program wrote them, and their exact values.

use crate::model::{Relation, Var};
use crate::number::Rational;
use crate::number::real::{Constant, Function};

/// Exact evaluation gives up on fractions longer than this.
const MAX_EXACT_BITS: u64 = 1 << 16;

/// The operations on two operands. Comparisons and connectives have the values 0 and 1, and the
/// operands of a connective must too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Equal,
    /// Equality that, as a whole constraint, narrows only its left side.
    Within,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    And,
    Or,
    Xor,
    Nand,
    Nor,
    Implies,
}

/// One step of an expression in postfix order.
#[derive(Clone, Debug)]
pub enum Step {
    Variable(Var),
    Constant(Constant),
    Negate,
    Not,
    Apply(Function),
    Combine(Operator),
}

impl Step {
    fn arity(&self) -> usize {
        match self {
            Step::Variable(_) | Step::Constant(_) => 0,
            Step::Negate | Step::Not | Step::Apply(_) => 1,
            Step::Combine(_) => 2,
        }
    }
}

/// An expression in postfix order. As a constraint, it says that its value is 1.
#[derive(Clone, Debug)]
pub struct Expression(Vec<Step>);

impl Expression {
    /// The steps must leave exactly one value, and never lack an operand.
    pub fn new(steps: Vec<Step>) -> Expression {
        Expression(steps)
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.0
    }

    /// Each occurrence of a variable.
    pub fn variables(&self) -> impl Iterator<Item = Var> + '_ {
        self.0.iter().filter_map(|step| match step {
            Step::Variable(var) => Some(*var),
            _ => None,
        })
    }

    pub(crate) fn rename(&mut self, renamed: &mut impl FnMut(Var) -> Var) {
        for step in &mut self.0 {
            if let Step::Variable(var) = step {
                *var = renamed(*var);
            }
        }
    }

    /// The variables of the left side, if the outermost operator is `Within`.
    pub(crate) fn included(&self) -> Option<Vec<Var>> {
        let [sides @ .., Step::Combine(Operator::Within)] = &self.0[..] else {
            return None;
        };
        let depths = sides.iter().scan(0, |depth, step| {
            *depth = *depth + 1 - step.arity();
            Some(*depth)
        });
        let (end, _) = depths.enumerate().filter(|&(_, depth)| depth == 1).last()?;
        Some(Expression(sides[..=end].to_vec()).variables().collect())
    }

    /// The other side, if this is an equation with `var` alone on one side and absent from the
    /// other.
    pub(crate) fn definition_of(&self, var: Var) -> Option<&[Step]> {
        let is_alone = self.variables().filter(|&other| other == var).count() == 1;
        let [sides @ .., Step::Combine(Operator::Equal)] = &self.0[..] else {
            return None;
        };
        let side = match sides {
            [Step::Variable(first), side @ ..] if *first == var => side,
            [side @ .., Step::Variable(last)] if *last == var => side,
            _ => return None,
        };
        let apply = |depth: usize, step: &Step| Some(depth.checked_sub(step.arity())? + 1);
        let depth = side.iter().try_fold(0, apply);
        (is_alone && depth == Some(1)).then_some(side)
    }

    /// For each step, whether it belongs to a comparison that need not hold. A function that is
    /// undefined there makes only that comparison false.
    pub(crate) fn optional_steps(&self) -> Vec<bool> {
        // For each operand that is yet to come: whether it must be true, and whether it is
        // optional.
        let mut contexts = vec![(true, false)];
        let flags = self.0.iter().rev().map(|step| {
            let (is_required, is_optional) = contexts.pop().unwrap_or_default();
            let context = match step {
                Step::Combine(Operator::And) => (is_required, is_optional),
                Step::Combine(operator) if operator.relation().is_some() => (false, !is_required),
                _ => (false, is_optional),
            };
            contexts.extend(std::iter::repeat_n(context, step.arity()));
            is_optional
        });
        let mut flags: Vec<bool> = flags.collect();
        flags.reverse();
        flags
    }

    /// Whether the constraint holds, where arithmetic on fractions can tell.
    pub(crate) fn holds_exactly(&self, value: impl Fn(Var) -> Option<Constant>) -> Option<bool> {
        let mut stack: Vec<Exact> = Vec::new();
        for step in &self.0 {
            let result = match step {
                Step::Variable(var) => value(*var)?.exact().ok_or(NoValue::Unknown),
                Step::Constant(constant) => constant.exact().ok_or(NoValue::Unknown),
                Step::Negate => stack.pop()?.map(|x| -&x),
                Step::Not => Operator::Xor.apply(stack.pop()?, Ok(Rational::ONE)),
                Step::Apply(function) => stack.pop()?.and_then(|x| apply(*function, x)),
                Step::Combine(operator) => {
                    let (right, left) = (stack.pop()?, stack.pop()?);
                    operator.apply(left, right)
                }
            };
            stack.push(match result {
                Ok(x) if x.bits() > MAX_EXACT_BITS => Err(NoValue::Unknown),
                _ => result,
            });
        }
        match stack.pop()? {
            Err(NoValue::Unknown) => None,
            result => Some(result == Ok(Rational::ONE)),
        }
    }
}

/// Why an expression has no exact value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NoValue {
    Undefined,
    /// The value may be irrational, too long a fraction, or undefined.
    Unknown,
}

type Exact = Result<Rational, NoValue>;

fn apply(function: Function, x: Rational) -> Exact {
    match function {
        Function::Abs => Ok(x.abs()),
        Function::Sqrt if x.sign().is_lt() => Err(NoValue::Undefined),
        Function::Sqrt => x.root(2).ok_or(NoValue::Unknown),
        Function::Log if x.sign().is_le() => Err(NoValue::Undefined),
        Function::Asin | Function::Acos if x.abs() > Rational::ONE => Err(NoValue::Undefined),
        Function::Log | Function::Acos if x == Rational::ONE => Ok(Rational::ZERO),
        Function::Exp | Function::Cos if x.is_zero() => Ok(Rational::ONE),
        Function::Sin | Function::Tan | Function::Asin | Function::Atan if x.is_zero() => Ok(x),
        _ => Err(NoValue::Unknown),
    }
}

fn truth(value: &Rational) -> Option<bool> {
    value
        .to_i32()
        .filter(|bit| matches!(bit, 0 | 1))
        .map(|bit| bit == 1)
}

impl Operator {
    /// What a comparison tests.
    pub(crate) fn relation(self) -> Option<Relation> {
        Some(match self {
            Operator::Equal => Relation::Equal,
            Operator::NotEqual => Relation::NotEqual,
            Operator::Less => Relation::Less,
            Operator::LessEqual => Relation::LessEqual,
            Operator::Greater => Relation::Greater,
            Operator::GreaterEqual => Relation::GreaterEqual,
            _ => return None,
        })
    }

    pub(crate) fn is_connective(self) -> bool {
        use Operator::*;
        matches!(self, And | Or | Xor | Nand | Nor | Implies)
    }

    fn apply(self, a: Exact, b: Exact) -> Exact {
        // One operand may decide a connective alone.
        let either_way = |case: &dyn Fn(&Rational) -> Option<Rational>| {
            case(&Rational::ZERO)
                .filter(|first| Some(first) == case(&Rational::ONE).as_ref())
                .ok_or(NoValue::Unknown)
        };
        match (a, b) {
            (Err(NoValue::Undefined), _) | (_, Err(NoValue::Undefined)) => self
                .relation()
                .map(|_| Rational::ZERO)
                .ok_or(NoValue::Undefined),
            (_, Ok(b)) if self == Operator::Divide && b.is_zero() => Err(NoValue::Undefined),
            (Ok(a), Ok(b)) if self == Operator::Power && is_undefined_power(&a, &b) => {
                Err(NoValue::Undefined)
            }
            (Ok(a), Ok(b)) => self.exact(&a, &b).ok_or(NoValue::Unknown),
            (Ok(a), _) if self.is_connective() => either_way(&|b| self.exact(&a, b)),
            (_, Ok(b)) if self.is_connective() => either_way(&|a| self.exact(a, &b)),
            _ => Err(NoValue::Unknown),
        }
    }

    /// The result, where it is a fraction of moderate length.
    pub(crate) fn exact(self, a: &Rational, b: &Rational) -> Option<Rational> {
        let holds = match self {
            Operator::Add => return Some(a + b),
            Operator::Subtract => return Some(a - b),
            Operator::Multiply => return Some(a * b),
            Operator::Divide => return Some(a * &b.reciprocal()?),
            Operator::Power => {
                let is_short = |n: &i32| a.bits() * u64::from(n.unsigned_abs()) <= MAX_EXACT_BITS;
                return a.power(b.to_i32().filter(is_short)?);
            }
            Operator::Within => a == b,
            Operator::Min => return Some(a.min(b).clone()),
            Operator::Max => return Some(a.max(b).clone()),
            Operator::And => truth(a)? & truth(b)?,
            Operator::Or => truth(a)? | truth(b)?,
            Operator::Xor => truth(a)? ^ truth(b)?,
            Operator::Nand => !(truth(a)? & truth(b)?),
            Operator::Nor => !(truth(a)? | truth(b)?),
            Operator::Implies => !truth(a)? | truth(b)?,
            comparison => comparison.relation()?.holds(a.cmp(b)),
        };
        Some(i64::from(holds).into())
    }
}

fn is_undefined_power(base: &Rational, exponent: &Rational) -> bool {
    base.is_zero() && exponent.sign().is_lt() || base.sign().is_lt() && !exponent.is_integer()
}
