//! Reads an expression of clpq or clpr as a linear form, and the terms that are not yet linear.

use tauten_engine::{Build, Compound, Exception, Machine, Number, Result, Term};
use tauten_solver::Rational;
use tauten_solver::exact::{Arithmetic, Form};

/// A power of clpr that would have more bits is computed in floats.
const LONGEST_POWER: f64 = 65536.0;
/// The limit of integers holds for the parts of fractions too.
const MOST_BITS: u64 = 1 << 28;

pub(super) struct Sum {
    pub form: Form,
    /// Multiples of terms such as products of variables.
    pub nonlinear: Vec<(Rational, Term)>,
}

impl From<Form> for Sum {
    fn from(form: Form) -> Sum {
        Sum {
            form,
            nonlinear: Vec::new(),
        }
    }
}

impl Sum {
    fn constant(value: Rational) -> Sum {
        Form::constant(value).into()
    }

    fn opaque(term: Term) -> Sum {
        Sum {
            nonlinear: vec![(Rational::ONE, term)],
            ..Sum::constant(Rational::ZERO)
        }
    }

    fn as_constant(&self) -> Option<&Rational> {
        (self.form.terms.is_empty() && self.nonlinear.is_empty()).then_some(&self.form.constant)
    }

    fn collected(self) -> Sum {
        Sum {
            form: self.form.collected(),
            ..self
        }
    }

    fn plus(mut self, mut other: Sum) -> Sum {
        self.nonlinear.append(&mut other.nonlinear);
        Sum {
            form: self.form.plus(other.form),
            ..self
        }
    }

    fn times(self, factor: &Rational) -> Sum {
        let nonlinear = self.nonlinear.into_iter().filter(|_| !factor.is_zero());
        Sum {
            form: self.form.times(factor),
            nonlinear: nonlinear
                .map(|(coefficient, term)| (&coefficient * factor, term))
                .collect(),
        }
    }
}

enum Task {
    Read(Term),
    Apply(Term, Compound),
}

/// The sum that an expression stands for, or `None` if it is undefined. Its variables become ones
/// of the library that `arithmetic` names.
pub(super) fn read(
    m: &mut Machine,
    arithmetic: Arithmetic,
    expression: Term,
) -> Result<Option<Sum>> {
    m.heap.expect_acyclic(expression)?;
    let (mut tasks, mut values) = (vec![Task::Read(expression)], Vec::new());
    while let Some(task) = tasks.pop() {
        let value = match task {
            Task::Read(term) => {
                let term = m.heap.resolve(term);
                if let Some(unfolded) = m.heap.unfold_aggregate(term)? {
                    tasks.push(Task::Read(unfolded));
                    continue;
                }
                if let Some(found) = m.heap.as_callable(term) {
                    tasks.push(Task::Apply(term, found));
                    tasks.extend(
                        m.heap
                            .arguments(found)
                            .iter()
                            .rev()
                            .map(|&operand| Task::Read(operand)),
                    );
                    continue;
                }
                leaf(m, arithmetic, term)?
            }
            Task::Apply(term, found) => {
                m.check_signals()?;
                let operands = values.split_off(values.len() - found.functor.arity());
                apply(m, arithmetic, term, found, operands)?
            }
        };
        let Some(value) = value else { return Ok(None) };
        values.push(value);
    }
    Ok(values.pop().map(Sum::collected))
}

fn leaf(m: &mut Machine, arithmetic: Arithmetic, term: Term) -> Result<Option<Sum>> {
    if term.is_variable() {
        let var = m.numeric_var(term);
        return Ok(m
            .solver()
            .declare_linear(var, arithmetic)
            .ok()
            .map(|()| Form::variable(var).into()));
    }
    let value = fraction(arithmetic, &m.heap.expect_number(term)?);
    Ok(Some(Sum::constant(value.ok_or_else(|| {
        Exception::domain("finite_number", term)
    })?)))
}

pub(super) fn fraction(arithmetic: Arithmetic, number: &Number) -> Option<Rational> {
    match *number {
        Number::Float(float) => float.is_finite().then(|| arithmetic.fraction_of(float)),
        _ => number.to_rational(),
    }
}

fn apply(
    m: &mut Machine,
    arithmetic: Arithmetic,
    term: Term,
    found: Compound,
    mut operands: Vec<Sum>,
) -> Result<Option<Sum>> {
    let minus_one = Rational::from(-1);
    let (name, arity) = match found.functor.spelling() {
        ("^" | "pow" | "exp", 2) => ("**", 2),
        ("rdiv", 2) => ("/", 2),
        spelling => spelling,
    };
    if !matches!(name, "+" | "-") {
        operands = operands.into_iter().map(Sum::collected).collect();
    }
    let constants: Vec<_> = operands
        .iter()
        .map(|sum| sum.as_constant().cloned())
        .collect();
    let mut next = || operands.remove(0);
    Ok(Some(match (name, &constants[..]) {
        ("+" | "#", [_]) => next(),
        ("-", [_]) => next().times(&minus_one),
        ("+", [_, _]) => next().plus(next()),
        ("-", [_, _]) => next().plus(next().times(&minus_one)),
        ("*", [Some(factor), _]) => scaled(operands.remove(1), factor)?,
        ("*", [_, Some(factor)]) => scaled(next(), factor)?,
        ("/", [_, Some(divisor)]) => match divisor.reciprocal() {
            Some(factor) => scaled(next(), &factor)?,
            None => return Ok(None),
        },
        ("**", [None, Some(exponent)]) if *exponent == Rational::ONE => next(),
        ("**", [None, Some(exponent)]) if exponent.is_zero() => Sum::constant(Rational::ONE),
        _ if !tauten_engine::arithmetic_functions().any(|known| known == (name, arity)) => {
            return Err(Exception::type_error(
                "evaluable",
                m.heap.indicator(found.functor),
            ));
        }
        _ => match constants.into_iter().collect() {
            Some(arguments) => return evaluate(m, arithmetic, term, name, arguments),
            None => Sum::opaque(term),
        },
    }))
}

fn scaled(sum: Sum, factor: &Rational) -> Result<Sum> {
    if sum.form.bits() + factor.bits() > MOST_BITS {
        return Err(
            Exception::resource("memory").because("the number would have more than 2^28 bits")
        );
    }
    Ok(sum.times(factor))
}

/// Applies a function of is/2, exactly where that gives a fraction.
fn evaluate(
    m: &mut Machine,
    arithmetic: Arithmetic,
    term: Term,
    name: &str,
    mut arguments: Vec<Rational>,
) -> Result<Option<Sum>> {
    let mut is_long = false;
    if let ("**", [base, exponent]) = (name, &mut arguments[..]) {
        if exponent.sign().is_lt() {
            let Some(reciprocal) = base.reciprocal() else {
                return Ok(None);
            };
            (*base, *exponent) = (reciprocal, exponent.abs());
        }
        is_long = arithmetic == Arithmetic::Floats
            && base.bits() as f64 * exponent.to_float() > LONGEST_POWER;
    }
    let build = |value: Rational| {
        if is_long {
            Number::Float(value.to_float())
        } else {
            value.into()
        }
    };
    let arguments: Vec<_> = arguments
        .into_iter()
        .map(|value| build(value).build(&mut m.heap))
        .collect();
    let call = m.heap.compound(name, &arguments);
    let value = fraction(arithmetic, &m.heap.evaluate(call)?);
    Ok(Some(Sum::constant(value.ok_or_else(|| {
        Exception::domain("finite_number", term)
    })?)))
}
