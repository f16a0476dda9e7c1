//! Reads integer expressions from terms.

use tauten_engine::{Atom, Exception, Functor, Heap, Machine, Result, Term, View};
use tauten_solver::{BitFunction, Expr, Operation, Relation, Var};

use super::logic::is_formula;
use super::truths::Truths;

/// Known expressions up to this depth are worked out without the solver.
const SHALLOW: usize = 16;

pub(super) fn relation(name: &str) -> Option<Relation> {
    Some(match name {
        "#=" | "#=#" => Relation::Equal,
        "#\\=" | "#\\=#" => Relation::NotEqual,
        "#<" | "#<#" => Relation::Less,
        "#=<" | "#=<#" => Relation::LessEqual,
        "#>" | "#>#" => Relation::Greater,
        "#>=" | "#>=#" => Relation::GreaterEqual,
        _ => return None,
    })
}

#[inline]
fn operation(functor: Functor) -> Option<Operation> {
    Some(match (functor.name(), functor.arity()) {
        (Atom::PLUS, 2) => Operation::Add,
        (Atom::MINUS, 2) => Operation::Subtract,
        (Atom::STAR, 2) => Operation::Multiply,
        (Atom::MINUS, 1) => Operation::Negate,
        (Atom::CARET, 2) => Operation::Power,
        _ => match functor.spelling() {
            ("abs", 1) => Operation::Absolute,
            ("//", 2) => Operation::Quotient,
            ("rem", 2) => Operation::Remainder,
            ("div", 2) => Operation::FlooredQuotient,
            ("mod", 2) => Operation::Modulo,
            ("rdiv", 2) => Operation::ExactQuotient,
            ("min", 2) => Operation::Minimum,
            ("max", 2) => Operation::Maximum,
            ("<<", 2) => Operation::ShiftLeft,
            ("/\\", 2) => Operation::Bits(BitFunction::And),
            ("\\/", 2) => Operation::Bits(BitFunction::Or),
            ("xor", 2) => Operation::Bits(BitFunction::Xor),
            ("msb", 1) => Operation::Bits(BitFunction::HighestBit),
            ("lsb", 1) => Operation::Bits(BitFunction::LowestBit),
            ("popcount", 1) => Operation::Bits(BitFunction::Ones),
            _ => return None,
        },
    })
}

/// What `#(X)` or `?(X)` holds, or else the resolved term itself.
pub(super) fn unwrapped(heap: &Heap, term: Term) -> Term {
    heap.matching(term, "#")
        .or_else(|| heap.matching(term, "?"))
        .map_or(heap.resolve(term), |[inner]| inner)
}

/// The variable that an expression such as `X`, `X + 0` or `1 * X` amounts to.
pub(super) fn lone_variable(heap: &Heap, mut term: Term) -> Option<Term> {
    for _ in 0..SHALLOW {
        let Some(found) = heap.as_compound(term) else {
            return term.is_variable().then_some(term);
        };
        let (neutral, commutes) = match (found.functor.name(), found.functor.arity()) {
            (Atom::PLUS, 2) => (0, true),
            (Atom::MINUS, 2) => (0, false),
            (Atom::STAR, 2) => (1, true),
            _ => return None,
        };
        term = match heap.unpack(found) {
            [left, right] if right == Term::index(neutral) => left,
            [left, right] if commutes && left == Term::index(neutral) => right,
            _ => return None,
        };
    }
    None
}

/// The value of an expression that has no variables, if machine integers suffice for it.
#[inline]
pub(crate) fn known_value(heap: &Heap, term: Term) -> Option<i64> {
    term.as_small()
        .or_else(|| value_within(heap, term, SHALLOW))
}

fn value_within(heap: &Heap, term: Term, depth: usize) -> Option<i64> {
    let Some(found) = heap.as_compound(term) else {
        return term.as_small();
    };
    let operand = |index| value_within(heap, heap.argument(found, index), depth.checked_sub(1)?);
    let (operation, left) = (operation(found.functor)?, operand(0)?);
    let right = if found.functor.arity() == 2 {
        operand(1)?
    } else {
        0
    };
    match operation {
        Operation::Negate => left.checked_neg(),
        Operation::Absolute => left.checked_abs(),
        Operation::Add => left.checked_add(right),
        Operation::Subtract => left.checked_sub(right),
        Operation::Multiply => left.checked_mul(right),
        Operation::Power => left.checked_pow(right.try_into().ok()?),
        Operation::Quotient => left.checked_div(right),
        Operation::Remainder => left.checked_rem(right),
        Operation::FlooredQuotient => (right > 0).then(|| left.div_euclid(right)),
        Operation::Modulo => (right > 0).then(|| left.rem_euclid(right)),
        Operation::Minimum => Some(left.min(right)),
        Operation::Maximum => Some(left.max(right)),
        Operation::Bits(BitFunction::And) => Some(left & right),
        Operation::Bits(BitFunction::Or) => Some(left | right),
        Operation::Bits(BitFunction::Xor) => Some(left ^ right),
        Operation::ExactQuotient | Operation::ShiftLeft | Operation::Bits(_) => None,
    }
}

enum Task {
    Read(Term),
    Apply(Operation),
    Push(Var),
}

/// `truth * then + (1 - truth) * otherwise`
fn conditional(truth: Var, then: Term, otherwise: Term) -> [Task; 9] {
    [
        Task::Push(truth),
        Task::Read(then),
        Task::Apply(Operation::Multiply),
        Task::Read(Term::index(1)),
        Task::Push(truth),
        Task::Apply(Operation::Subtract),
        Task::Read(otherwise),
        Task::Apply(Operation::Multiply),
        Task::Apply(Operation::Add),
    ]
}

/// The truth of 0, of 1, or of a comparison whose sides are known.
pub(super) fn known_truth(heap: &Heap, formula: Term) -> Option<bool> {
    let Some(found) = heap.as_compound(formula) else {
        let value = formula.as_small().filter(|value| matches!(value, 0 | 1));
        return value.map(|value| value == 1);
    };
    let [left, right] = (found.functor.arity() == 2).then(|| heap.unpack(found))?;
    let ordering = known_value(heap, left)?.cmp(&known_value(heap, right)?);
    Some(relation(found.functor.name().text())?.holds(ordering))
}

/// The steps of an expression. The formulas in it become 0/1 variables, which `truths` defines.
pub(super) fn read(m: &mut Machine, term: Term, truths: &mut Truths) -> Result<Expr> {
    let mut expr = Expr::default();
    let mut tasks = smallvec::SmallVec::<[Task; 16]>::new();
    tasks.push(Task::Read(term));
    for step in 1_usize.. {
        let part = match tasks.pop() {
            Some(Task::Read(part)) => m.heap.resolve(part),
            Some(Task::Apply(operation)) => {
                expr.push_operation(operation);
                continue;
            }
            Some(Task::Push(var)) => {
                expr.push_variable(var);
                continue;
            }
            None => break,
        };
        if step >= 1 << 12 && step.is_power_of_two() {
            m.heap.expect_acyclic(term)?;
            m.check_signals()?;
            m.reserve(16 * step)?;
        }
        match m.heap.view(part) {
            View::Variable => expr.push_variable(m.integer_var(part)),
            View::Integer(value) => expr.push_constant(value.into()),
            View::BigInteger => expr.push_constant(m.heap.expect_int(part)?),
            View::Compound(found) if let Some(operation) = operation(found.functor) => {
                tasks.push(Task::Apply(operation));
                tasks.extend(
                    m.heap
                        .arguments(found)
                        .iter()
                        .rev()
                        .map(|&operand| Task::Read(operand)),
                );
            }
            _ if let Some([value, distance]) = m.heap.matching(part, ">>") => {
                let shift = [
                    Task::Apply(Operation::ShiftLeft),
                    Task::Apply(Operation::Negate),
                ];
                tasks.extend(shift.into_iter().chain([distance, value].map(Task::Read)));
            }
            _ if let Some([value]) = m.heap.matching(part, "\\") => {
                expr.push_constant((-1).into());
                tasks.extend([Task::Apply(Operation::Subtract), Task::Read(value)]);
            }
            View::Compound(found) if is_formula(found.functor) => truths.push(m, part, &mut expr),
            _ if let Some([items]) = m.heap.matching(part, "count")
                && let Some(items) = m.heap.flattened(items)? =>
            {
                expr.push_constant(0.into());
                for item in items {
                    truths.push(m, item, &mut expr);
                    expr.push_operation(Operation::Add);
                }
            }
            _ if let Some([condition, then, otherwise]) = m.heap.matching(part, "if") => {
                match known_truth(&m.heap, condition) {
                    Some(holds) => tasks.push(Task::Read(if holds { then } else { otherwise })),
                    None => {
                        let truth = truths.variable(m, condition);
                        tasks.extend(conditional(truth, then, otherwise).into_iter().rev());
                    }
                }
            }
            _ if let Some(unfolded) = m.heap.unfold_aggregate(part)? => {
                tasks.push(Task::Read(unfolded))
            }
            _ if let Some(plain) = super::functions::rewritten(m, part) => {
                tasks.push(Task::Read(plain))
            }
            _ => match unwrapped(&m.heap, part) {
                inner if inner == part => return Err(refusal(&m.heap, part)),
                inner if inner.is_variable() => tasks.push(Task::Read(inner)),
                inner => expr.push_constant(m.heap.expect_int(inner)?),
            },
        }
    }
    Ok(expr)
}

#[cold]
fn refusal(heap: &Heap, term: Term) -> Exception {
    let error = Exception::domain("clpfd_expression", term);
    match (
        heap.view(term),
        heap.as_compound(term).map(|found| found.functor.spelling()),
    ) {
        (View::Float(_) | View::Rational, _) => {
            error.because("this constraint is over integers; write one over reals in {...}")
        }
        (_, Some(("/", 2))) => {
            error.because("integers are divided with // or div, and reals with / in {...}; for another system's /, try --dialect sicstus, gnu or scryer")
        }
        _ if heap.as_array(term).is_some() => {
            error.because("an array is no number; take a cell such as X[I], or sum(X)")
        }
        (_, Some(("sum" | "count" | "min" | "max", 1))) => {
            error.because("its argument must be a list, an array or a comprehension")
        }
        (_, Some(("=" | "\\=" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2))) => {
            error.because("within a constraint, compare with #=, #\\=, #<, #=<, #> or #>=")
        }
        (_, Some(("**", 2))) => error.because("an integer power is written with ^; for GNU Prolog's **, try --dialect gnu"),
        _ => error,
    }
}
