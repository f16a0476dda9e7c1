//! Reads real expressions, and posts the constraints in braces.

use tauten_engine::{Atom, Compound, Exception, Functor, Machine, Result, Solved, Term};
use tauten_solver::Domain;
use tauten_solver::real::{Constant, Expression, Function, Operator, Step};

use super::constant;

#[rustfmt::skip]
fn step(functor: Functor) -> Option<Step> {
    use {Function::*, Operator::*, Step::{Apply, Combine}};
    Some(match functor.spelling() {
        ("pi", 0) => Step::Constant(Constant::PI),
        ("e", 0) => Step::Constant(Constant::E),
        ("-", 1) => Step::Negate,
        ("~", 1) => Step::Not,
        ("abs", 1) => Apply(Abs), ("sqrt", 1) => Apply(Sqrt), ("exp", 1) => Apply(Exp), ("log", 1) => Apply(Log),
        ("sin", 1) => Apply(Sin), ("cos", 1) => Apply(Cos), ("tan", 1) => Apply(Tan),
        ("asin", 1) => Apply(Asin), ("acos", 1) => Apply(Acos), ("atan", 1) => Apply(Atan),
        (name, 2) => Combine(match name {
            "+" => Add, "-" => Subtract, "*" => Multiply, "/" | "rdiv" => Divide, "**" | "^" => Power,
            "min" => Min, "max" => Max,
            "==" | "=" | "is" | "=:=" => Equal, "=\\=" | "<>" => NotEqual,
            "<=" => Within, "<" => Less, "=<" => LessEqual, ">" => Greater, ">=" => GreaterEqual,
            "and" | "," => And, "or" | ";" => Or, "xor" => Xor, "nand" => Nand, "nor" => Nor, "->" => Implies,
            _ => return None,
        }),
        _ => return None,
    })
}

fn is_connective(step: &Step) -> bool {
    use Operator::*;
    matches!(
        step,
        Step::Not | Step::Combine(And | Or | Xor | Nand | Nor | Implies)
    )
}

fn is_truth_valued(step: &Step) -> bool {
    use Operator::*;
    is_connective(step)
        || matches!(
            step,
            Step::Combine(Within | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual)
        )
}

/// Whether the operands of a compound must be 0 or 1, so that a variable among them is a Boolean.
fn wants_truths(m: &Machine, compound: Compound, own: &Step) -> bool {
    let is_truth = |&operand: &Term| {
        m.heap
            .as_compound(operand)
            .and_then(|found| step(found.functor))
            .is_some_and(|step| is_truth_valued(&step))
    };
    is_connective(own)
        || matches!(own, Step::Combine(Operator::Equal))
            && m.heap.arguments(compound).iter().any(is_truth)
}

enum Task {
    Read { term: Term, is_truth: bool },
    Apply(Step),
}

/// The steps of an expression, or `None` if a variable cannot be the Boolean that it must be.
pub(super) fn read(m: &mut Machine, term: Term) -> Result<Option<Vec<Step>>> {
    let mut definitions = Vec::new();
    let steps = read_part(m, term, &mut definitions)?;
    while let Some(equation) = definitions.pop() {
        let steps = read_part(m, equation, &mut definitions)?;
        if !steps.map_or(Ok(false), |steps| post_steps(m, steps, equation))? {
            return Ok(None);
        }
    }
    Ok(steps)
}

/// `integer(E)` is read as an integer variable, whose equation with `E` goes to the `definitions`.
fn read_part(
    m: &mut Machine,
    term: Term,
    definitions: &mut Vec<Term>,
) -> Result<Option<Vec<Step>>> {
    m.heap.expect_acyclic(term)?;
    let (mut steps, mut tasks) = (
        Vec::new(),
        vec![Task::Read {
            term,
            is_truth: false,
        }],
    );
    while let Some(task) = tasks.pop() {
        let (term, is_truth) = match task {
            Task::Read { term, is_truth } => (m.heap.resolve(term), is_truth),
            Task::Apply(step) => {
                steps.push(step);
                m.check_signals()?;
                m.reserve(32 * steps.len())?;
                continue;
            }
        };
        match m.heap.as_callable(term) {
            None if term.is_variable() => {
                let var = if is_truth {
                    m.integer_var(term)
                } else {
                    m.numeric_var(term)
                };
                if is_truth && m.solver().restrict(var, &Domain::boolean()).is_err() {
                    return Ok(None);
                }
                steps.push(Step::Variable(var));
            }
            None => steps.push(Step::Constant(constant(m, term)?)),
            Some(found) if found.functor == Functor::new(Atom::PLUS, 1) => {
                tasks.push(Task::Read {
                    term: m.heap.argument(found, 0),
                    is_truth,
                });
            }
            Some(_) if let Some([value]) = m.heap.matching(term, "integer") => {
                let whole = if value.is_variable() {
                    value
                } else {
                    m.heap.variable()
                };
                if whole != value {
                    definitions.push(m.heap.compound("==", &[whole, value]));
                }
                steps.push(Step::Variable(m.integer_var(whole)));
            }
            Some(_) if let Some(term) = m.heap.unfold_aggregate(term)? => {
                tasks.push(Task::Read { term, is_truth });
            }
            Some(found) => {
                let Some(own) = step(found.functor) else {
                    return Err(match found.functor.spelling() {
                        ("inf" | "nan", 0) => Exception::domain("finite_number", term),
                        _ => Exception::type_error("evaluable", m.heap.indicator(found.functor)),
                    });
                };
                let is_truth = wants_truths(m, found, &own);
                tasks.push(Task::Apply(own));
                tasks.extend(
                    m.heap
                        .arguments(found)
                        .iter()
                        .rev()
                        .map(|&term| Task::Read { term, is_truth }),
                );
            }
        }
    }
    Ok(Some(steps))
}

pub(super) fn post(m: &mut Machine, constraint: Term) -> Solved {
    let Some(steps) = read(m, constraint)? else {
        return Ok(false);
    };
    if m.heap.matching::<1>(constraint, "integer").is_some() {
        return m.propagate();
    }
    let is_boolean =
        m.heap.as_callable(constraint).is_none() || steps.last().is_some_and(is_truth_valued);
    if !is_boolean {
        return Err(Exception::type_error("constraint", constraint));
    }
    post_steps(m, steps, constraint)
}

fn post_steps(m: &mut Machine, steps: Vec<Step>, constraint: Term) -> Solved {
    m.post(
        |solver, origin| solver.post_real(Expression::new(steps), origin),
        |m| m.heap.compound(Atom::CURLY, &[constraint]),
    )
}

builtins!(
    /// '{}'(+Constraints) is constraint
    /// {Constraint, ...} states constraints over reals. They compare with == =\= < =< > >=
    /// expressions of + - * / ** sqrt abs min max exp log sin cos tan asin acos atan, pi and e. A
    /// comparison is also a value 0 or 1 for and, or, xor, nand, nor, -> and ~. A decimal such as
    /// 0.1 means exactly what it says. integer(E) is E, which must be an integer. With
    /// library(clpBNR), X <= E keeps X within the interval of E, and does not narrow E.
    fn braces(m: &mut Machine, [constraints]: [Term; 1]) -> Solved {
        m.heap.expect_acyclic(constraints)?;
        let mut pending = vec![constraints];
        while let Some(next) = pending.pop() {
            match m
                .heap
                .arguments_of(next, Functor::AND)
                .or_else(|| m.heap.arguments_of(next, Functor::LIST))
            {
                Some([first, others]) => pending.extend([others, first]),
                None if next == Term::NIL || post(m, next)? => {}
                None => return Ok(false),
            }
        }
        Ok(true)
    }
);
