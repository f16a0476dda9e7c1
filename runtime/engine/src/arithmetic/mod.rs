//! Evaluates arithmetic expressions over unbounded integers, fractions and floats.

mod digits;
mod function;
mod integer;
mod mixed;
mod number;
mod rational;

use std::cmp::Ordering;

pub(crate) use function::{Function, FunctionId};
use num_traits::{Signed, Zero};
pub use number::Number;

use crate::{Atom, Build, Exception, Functor, Heap, Result, Term, View};

/// A test on the order of two numbers: a bit each for less, equal, greater and unordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison(u8);

impl Comparison {
    pub const LESS: Comparison = Comparison(0b0001);
    pub const EQUAL: Comparison = Comparison(0b0010);
    pub const GREATER: Comparison = Comparison(0b0100);
    pub const LESS_EQUAL: Comparison = Comparison(0b0011);
    pub const GREATER_EQUAL: Comparison = Comparison(0b0110);
    pub const NOT_EQUAL: Comparison = Comparison(0b1101);

    #[inline]
    pub fn holds(self, ordering: Option<Ordering>) -> bool {
        self.0 >> ordering.map_or(3, |ordering| ordering as i8 + 1) & 1 == 1
    }

    /// The test that a predicate such as `=</2` makes.
    pub(crate) fn named(name: &str) -> Option<Comparison> {
        Some(match name {
            "<" => Comparison::LESS,
            ">" => Comparison::GREATER,
            "=<" => Comparison::LESS_EQUAL,
            ">=" => Comparison::GREATER_EQUAL,
            "=:=" => Comparison::EQUAL,
            "=\\=" => Comparison::NOT_EQUAL,
            _ => return None,
        })
    }

    /// The same test with its sides swapped.
    pub(crate) fn mirrored(self) -> Comparison {
        Comparison(self.0 & 0b1010 | (self.0 & 1) << 2 | self.0 >> 2 & 1)
    }

    pub(crate) fn negated(self) -> Comparison {
        Comparison(self.0 ^ 0b1111)
    }
}

/// Why a function has no value.
pub(crate) enum Fault {
    Type(&'static str, Number),
    Evaluation(&'static str),
    TooBig,
}

pub(crate) type Value = std::result::Result<Number, Fault>;

/// Expressions this shallow are evaluated by recursion, which is quickest.
const RECURSION_DEPTH: usize = 48;

enum Task {
    Evaluate(Term),
    Apply(FunctionId),
}

impl Heap {
    #[inline]
    pub fn evaluate(&mut self, expression: Term) -> Result<Number> {
        match self.number(expression) {
            Some(number) => Ok(number),
            None => self.evaluate_within(expression, RECURSION_DEPTH),
        }
    }

    fn evaluate_within(&mut self, expression: Term, depth: usize) -> Result<Number> {
        let (function, [left, right]) = match self.application(expression) {
            Ok(Some(application)) => application,
            Ok(None) => return self.leaf(expression),
            Err(unknown) => {
                return self
                    .modular_power(expression, depth)
                    .unwrap_or(Err(unknown));
            }
        };
        match function.get().arity() {
            _ if depth == 0 => self.evaluate_deep(expression),
            0 => self.apply(function, &[]),
            1 => {
                let operand = self.evaluate_within(left, depth - 1)?;
                self.apply(function, &[operand])
            }
            _ => {
                let operands = [
                    self.evaluate_within(left, depth - 1)?,
                    self.evaluate_within(right, depth - 1)?,
                ];
                self.apply(function, &operands)
            }
        }
    }

    /// powm/3, the one function of three operands.
    #[cold]
    fn modular_power(&mut self, expression: Term, depth: usize) -> Option<Result<Number>> {
        let (operands, depth) = (
            self.matching::<3>(expression, "powm")?,
            depth.checked_sub(1)?,
        );
        let [base, exponent, modulus] = operands.map(|term| {
            let natural = self
                .evaluate_within(term, depth)?
                .to_big()
                .filter(|value| !value.is_negative());
            natural.ok_or_else(|| Exception::type_error("nonneg", term))
        });
        Some(base.and_then(|base| match (exponent?, modulus?) {
            (_, modulus) if modulus.is_zero() => Err(Exception::evaluation("zero_divisor")),
            (exponent, modulus) => Ok(base.modpow(&exponent, &modulus).into()),
        }))
    }

    fn evaluate_deep(&mut self, expression: Term) -> Result<Number> {
        let mut tasks = vec![Task::Evaluate(expression)];
        let mut values = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                // Only a cyclic term is deeper than the heap is long.
                _ if tasks.len() > 2 * self.cells.len() => {
                    return Err(
                        Exception::type_error("expression", expression).because("cyclic term")
                    );
                }
                Task::Evaluate(term) => match self.application(term)? {
                    Some((function, operands)) => {
                        tasks.push(Task::Apply(function));
                        tasks.extend(
                            operands[..function.get().arity()]
                                .iter()
                                .rev()
                                .map(|&term| Task::Evaluate(term)),
                        );
                    }
                    None => values.push(self.leaf(term)?),
                },
                Task::Apply(function) => {
                    let operands = values.split_off(values.len() - function.get().arity());
                    values.push(self.apply(function, &operands)?);
                }
            }
        }
        Ok(values.swap_remove(0))
    }

    /// The function that a term applies, with as many operands as it takes. `None` is a leaf.
    #[inline]
    fn application(&mut self, term: Term) -> Result<Option<(FunctionId, [Term; 2])>> {
        let Some(call) = self
            .as_callable(term)
            .filter(|call| call.functor != Functor::LIST)
        else {
            return Ok(None);
        };
        let Some(function) = FunctionId::of(call.functor) else {
            if let Some(unfolded) = self.unfold_aggregate(term)? {
                let value = self.compound(Atom::PLUS, &[unfolded]);
                return self.application(value);
            }
            return Err(Exception::type_error(
                "evaluable",
                self.indicator(call.functor),
            ));
        };
        let operand = |index| {
            self.arguments(call)
                .get(index)
                .copied()
                .unwrap_or(Term::NIL)
        };
        Ok(Some((function, [operand(0), operand(1)])))
    }

    /// A number, or the code of a character written as `"a"`, `[a]` or `[0'a]`.
    #[inline]
    fn leaf(&self, term: Term) -> Result<Number> {
        self.number(term)
            .map_or_else(|| self.character_code(term), Ok)
    }

    fn character_code(&self, term: Term) -> Result<Number> {
        let text = match self.arguments_of(term, Functor::LIST) {
            Some([element, Term::NIL]) => match self.view(element) {
                View::Integer(code) => return Ok(Number::Small(code)),
                View::Atom(atom) => atom.text().to_owned(),
                _ => return Err(self.mismatch("character", element)),
            },
            Some(_) => {
                return Err(Exception::type_error("[]", term).because("a list is not a number"));
            }
            None if self.solver_var(self.resolve(term)).is_some() => {
                let advice = "the variable is constrained and has no value yet; use a constraint such as #= here, or label it first";
                return Err(Exception::instantiation().because(advice));
            }
            None => self
                .string_text(term)
                .ok_or_else(Exception::instantiation)?,
        };
        let mut chars = text.chars();
        match (chars.next(), chars.next()) {
            (Some(only), None) => Ok(Number::Small(u32::from(only).into())),
            _ => Err(Exception::type_error("character", term)),
        }
    }

    #[inline]
    pub(crate) fn apply(&mut self, function: FunctionId, operands: &[Number]) -> Result<Number> {
        function
            .get()
            .apply(operands)
            .map_err(|fault| self.raise(fault).raised_by(function.functor()))
    }

    /// The result of a basic operation on a float and a float or small integer, where it is finite.
    #[inline(always)]
    fn apply_to_floats(&mut self, function: FunctionId, [left, right]: [Term; 2]) -> Option<Term> {
        let (left, right) = match (self.as_float(left), self.as_float(right)) {
            (Some(left), Some(right)) => (left, right),
            (Some(left), None) => (left, right.as_small()? as f64),
            (None, right) => (left.as_small()? as f64, right?),
        };
        Some(self.float(function.on_floats(left, right)?))
    }

    /// Applies a function to two resolved expressions, or to the first if it is unary.
    #[inline(always)]
    pub(crate) fn apply_to_terms(
        &mut self,
        function: FunctionId,
        left: Term,
        right: Term,
    ) -> Result<Term> {
        match self.apply_to_floats(function, [left, right]) {
            Some(result) => Ok(result),
            None => self.apply_to_any(function, [left, right]),
        }
    }

    #[inline(never)]
    fn apply_to_any(&mut self, function: FunctionId, terms: [Term; 2]) -> Result<Term> {
        if let Some(result) = self.apply_to_digits(function, terms) {
            return Ok(result);
        }
        let left = self.evaluate(terms[0])?;
        let result = if function.get().arity() == 1 {
            self.apply(function, &[left])?
        } else {
            let operands = [left, self.evaluate(terms[1])?];
            self.apply(function, &operands)?
        };
        Ok(result.build(self))
    }

    #[cold]
    fn raise(&mut self, fault: Fault) -> Exception {
        match fault {
            Fault::Type(expected, found) => Exception::type_error(expected, found.build(self)),
            Fault::Evaluation(problem) => Exception::evaluation(problem),
            Fault::TooBig => {
                Exception::resource("memory").because("the number would have more than 2^28 bits")
            }
        }
    }
}

/// The names and arities of the arithmetic functions.
pub fn arithmetic_functions() -> impl Iterator<Item = (&'static str, usize)> {
    Function::ALL
        .iter()
        .map(|(name, function)| (*name, function.arity()))
}
