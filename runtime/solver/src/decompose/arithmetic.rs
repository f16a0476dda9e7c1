//! Reduces a comparison of two expressions to a linear one over auxiliary variables.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::subterm::Subterms;
use crate::constraints::linear::collect_terms;
use crate::constraints::member::reify_member;
use crate::constraints::{Direct, Disjunction, Kind, Posting};
use crate::model::formula::Step;
use crate::model::polynomial::{Factors, Monomial, Polynomial, Polynomials};
use crate::model::{
    BitFunction, Comparison, Expr, Failure, Literal, Operation, Outcome, Relation, Rounding,
    Subterm, Terms, Var,
};
use crate::number::interval::VALUE_BITS;
use crate::number::{Domain, Int, Number};

/// Requires the comparison to hold, and so every function in it to be defined.
pub(crate) fn require_comparison(
    store: &mut impl Posting,
    left: &Expr,
    relation: Relation,
    right: &Expr,
) -> Outcome {
    let mut decomposer = Decomposer {
        store,
        subterms: Subterms::default(),
        conditions: None,
    };
    if relation == Relation::NotEqual
        && (decomposer.split_distance(left, right)? || decomposer.split_distance(right, left)?)
    {
        return Ok(());
    }
    let difference = decomposer.difference(left, right)?;
    if !difference.is_linear() {
        let (monomials, constant) = difference.clone().into_parts();
        match (
            decomposer.store.polynomials(),
            Direct::new(monomials.into_vec(), constant, relation),
        ) {
            (Polynomials::Direct, Some(direct)) => return direct.post(store),
            (Polynomials::Atomic, Some(direct)) if direct.pays() => {
                direct.post(decomposer.store)?
            }
            _ => {}
        }
    }
    let mut comparison = decomposer.compare_with_zero(difference, relation)?;
    if relation == Relation::Equal
        && comparison.constant.is_zero()
        && !decomposer.subterms.is_empty()
    {
        collect_terms(&mut comparison.terms);
        if let [(a, older), (b, newer)] = &comparison.terms[..]
            && *a == b.negated()
            && (decomposer
                .subterms
                .replace(decomposer.store, *newer, *older)?
                || decomposer
                    .subterms
                    .replace(decomposer.store, *older, *newer)?)
        {
            return Ok(());
        }
    }
    comparison.post(store)
}

/// Makes `truth` say whether every function in the comparison is defined and the comparison holds.
pub(super) fn reify_comparison(
    store: &mut impl Posting,
    left: &Expr,
    relation: Relation,
    right: &Expr,
    truth: Literal,
) -> Outcome {
    let mut decomposer = Decomposer {
        store,
        subterms: Subterms::default(),
        conditions: Some(Vec::new()),
    };
    let difference = decomposer.difference(left, right)?;
    let comparison = decomposer.compare_with_zero(difference, relation)?;
    let mut conditions = decomposer.conditions.unwrap_or_default();
    if conditions.is_empty() {
        return comparison.reify(store, truth);
    }
    let holds = Literal::of(store.auxiliary(Domain::boolean()));
    comparison.reify(store, holds)?;
    conditions.push(holds);
    let literals = conditions
        .iter()
        .map(|condition| condition.signed(false))
        .collect();
    Disjunction {
        literals,
        result: truth.signed(false),
    }
    .post(store)
}

/// Each run of an extremum reads all of its operands, so a longer list is split.
const MAX_OPERANDS: usize = 256;

/// The value of part of an expression.
enum Operand {
    Polynomial(Polynomial),
    /// A minimum or maximum that may yet get more operands.
    Extremum(Operation, Vec<Var>),
}

struct Decomposer<'a, T> {
    store: &'a mut T,
    subterms: Subterms,
    /// Under reification, the literals that say that each partial function is defined. Such a
    /// function gets harmless operands where it is not.
    conditions: Option<Vec<Literal>>,
}

impl<T: Posting> Decomposer<'_, T> {
    fn difference(&mut self, left: &Expr, right: &Expr) -> Result<Polynomial, Failure> {
        Ok(self
            .evaluate(&left.steps)?
            .add(self.evaluate(&right.steps)?.negate()))
    }

    fn compare_with_zero(
        &mut self,
        polynomial: Polynomial,
        relation: Relation,
    ) -> Result<Comparison, Failure> {
        let (terms, constant) = self.linear_terms(polynomial)?;
        self.store
            .set_height(self.subterms.height_over(terms.iter().map(|&(_, var)| var)));
        Ok(Comparison {
            terms,
            relation,
            constant: -constant,
        })
    }

    /// Posts `|e| != c` as `e != c` and `e != -c`, which need no auxiliary variable. Says whether
    /// the two sides have that form.
    fn split_distance(&mut self, absolute: &Expr, other: &Expr) -> Result<bool, Failure> {
        let ([inner @ .., Step::Apply(Operation::Absolute)], [Step::Constant(distance)]) =
            (&absolute.steps[..], &other.steps[..])
        else {
            return Ok(false);
        };
        let inner = self.evaluate(inner)?;
        if !distance.is_negative() {
            for constant in [distance.clone(), distance.negated()] {
                let difference = inner.clone().add(Polynomial::constant(constant));
                self.compare_with_zero(difference, Relation::NotEqual)?
                    .post(self.store)?;
            }
        }
        Ok(true)
    }

    fn evaluate(&mut self, steps: &[Step]) -> Result<Polynomial, Failure> {
        let mut stack = SmallVec::<[Operand; 3]>::new();
        let pop = |stack: &mut SmallVec<_>| stack.pop().expect("an expression is in postfix order");
        for step in steps {
            let value = match *step {
                Step::Constant(ref value) => Polynomial::constant(value.clone()),
                Step::Variable(var) => self.polynomial_of(var),
                Step::Apply(operation @ (Operation::Minimum | Operation::Maximum)) => {
                    let (right, left) = (pop(&mut stack), pop(&mut stack));
                    stack.push(self.extremum(left, operation, right)?);
                    continue;
                }
                Step::Apply(operation) => {
                    let last = self.finish(pop(&mut stack))?;
                    match operation {
                        Operation::Negate => last.negate(),
                        Operation::Absolute => self.absolute(last)?,
                        Operation::Bits(function) if let Some(least) = function.least_operand() => {
                            self.count_bits(function, least, last)?
                        }
                        _ => {
                            let first = self.finish(pop(&mut stack))?;
                            self.apply(first, operation, last)?
                        }
                    }
                }
            };
            stack.push(Operand::Polynomial(value));
        }
        self.finish(pop(&mut stack))
    }

    /// Gathers nested maxima, or nested minima, into one list.
    fn extremum(
        &mut self,
        left: Operand,
        operation: Operation,
        right: Operand,
    ) -> Result<Operand, Failure> {
        if let (Operand::Polynomial(a), Operand::Polynomial(b)) = (&left, &right)
            && let Some((a, b)) = a.as_constant().zip(b.as_constant())
            && let Some(value) = fold(a, operation, b)
        {
            return Ok(Operand::Polynomial(Polynomial::constant(value)));
        }
        let mut vars = Vec::new();
        for operand in [left, right] {
            match operand {
                Operand::Extremum(inner, list)
                    if inner == operation && list.len() < MAX_OPERANDS =>
                {
                    vars.extend(list)
                }
                other => {
                    let polynomial = self.finish(other)?;
                    vars.push(self.variable(polynomial)?);
                }
            }
        }
        Ok(Operand::Extremum(operation, vars))
    }

    fn finish(&mut self, operand: Operand) -> Result<Polynomial, Failure> {
        match operand {
            Operand::Polynomial(polynomial) => Ok(polynomial),
            Operand::Extremum(operation, mut vars) => {
                vars.sort_unstable();
                self.define(Subterm::Extremum(
                    vars.into(),
                    operation == Operation::Maximum,
                ))
            }
        }
    }

    fn polynomial_of(&self, var: Var) -> Polynomial {
        self.store
            .value(var)
            .map_or_else(|| Polynomial::variable(var), Polynomial::constant)
    }

    fn define(&mut self, subterm: Subterm) -> Result<Polynomial, Failure> {
        let var = self.subterms.variable(self.store, subterm)?;
        Ok(self.polynomial_of(var))
    }

    fn absolute(&mut self, operand: Polynomial) -> Result<Polynomial, Failure> {
        if let Some(value) = operand.as_constant() {
            return Ok(Polynomial::constant(value.magnitude()));
        }
        let operand = self.variable(operand)?;
        self.define(Subterm::Absolute(operand))
    }

    fn apply(
        &mut self,
        left: Polynomial,
        operation: Operation,
        right: Polynomial,
    ) -> Result<Polynomial, Failure> {
        if let Some(value) = left
            .as_constant()
            .zip(right.as_constant())
            .and_then(|(a, b)| fold(a, operation, b))
        {
            return Ok(Polynomial::constant(value));
        }
        match operation {
            Operation::Add => return Ok(left.add(right)),
            Operation::Subtract => return Ok(left.add(right.negate())),
            Operation::Multiply => return self.multiply(left, right),
            Operation::ShiftLeft => return self.shift_left(left, right),
            Operation::ExactQuotient => return self.exact_quotient(left, right),
            Operation::Power => match right.as_constant() {
                Some(Int::Small(0)) => return Ok(Polynomial::constant(Int::one())),
                Some(Int::Small(1)) => return Ok(left),
                Some(&Int::Small(exponent @ 2..)) => {
                    return Ok(Polynomial::power(self.variable(left)?, exponent as u64));
                }
                _ => {}
            },
            _ => {}
        }
        let (x, mut y) = (self.variable(left)?, self.variable(right)?);
        if operation.is_partial() && self.conditions.is_some() {
            y = if operation == Operation::Power {
                self.guard_exponent(x, y)
            } else {
                self.guard_divisor(y)
            }?;
        }
        self.define(match operation {
            Operation::Quotient => Subterm::Quotient(x, y, Rounding::Truncate),
            Operation::Remainder => Subterm::Remainder(x, y, Rounding::Truncate),
            Operation::FlooredQuotient => Subterm::Quotient(x, y, Rounding::Floor),
            Operation::Modulo => Subterm::Remainder(x, y, Rounding::Floor),
            Operation::Power => Subterm::Exponential(x, y),
            Operation::Bits(function) => Subterm::Bits(x.min(y), x.max(y), function),
            _ => Subterm::Extremum([x.min(y), x.max(y)].into(), operation == Operation::Maximum),
        })
    }

    fn count_bits(
        &mut self,
        function: BitFunction,
        least: i64,
        operand: Polynomial,
    ) -> Result<Polynomial, Failure> {
        let mut x = self.variable(operand)?;
        if let Some(conditions) = &mut self.conditions {
            let is_defined = Literal::of(self.store.auxiliary(Domain::boolean()));
            conditions.push(is_defined);
            Comparison::of([(1, x)], Relation::GreaterEqual, least)
                .reify(self.store, is_defined)?;
            let harmless = self.apply(
                Polynomial::variable(x),
                Operation::Maximum,
                Polynomial::constant(least.into()),
            )?;
            x = self.variable(harmless)?;
        }
        self.define(Subterm::Bits(x, x, function))
    }

    fn exact_quotient(&mut self, x: Polynomial, y: Polynomial) -> Result<Polynomial, Failure> {
        let quotient = self.apply(x.clone(), Operation::Quotient, y.clone())?;
        let remainder = x.add(self.multiply(quotient.clone(), y)?.negate());
        let is_exact = self.compare_with_zero(remainder, Relation::Equal)?;
        match &mut self.conditions {
            Some(conditions) => {
                let is_defined = Literal::of(self.store.auxiliary(Domain::boolean()));
                conditions.push(is_defined);
                is_exact.reify(self.store, is_defined)?;
            }
            None => is_exact.post(self.store)?,
        }
        Ok(quotient)
    }

    /// `x * 2^max(n, 0) div 2^max(-n, 0)`
    fn shift_left(&mut self, x: Polynomial, distance: Polynomial) -> Result<Polynomial, Failure> {
        let mut power = |distance| {
            let exponent = self.apply(
                distance,
                Operation::Maximum,
                Polynomial::constant(Int::zero()),
            )?;
            self.apply(Polynomial::constant(2.into()), Operation::Power, exponent)
        };
        let (factor, divisor) = (power(distance.clone())?, power(distance.negate())?);
        let product = self.multiply(x, factor)?;
        if divisor.as_constant() == Some(&Int::one()) {
            Ok(product)
        } else {
            self.apply(product, Operation::FlooredQuotient, divisor)
        }
    }

    fn multiply(&mut self, left: Polynomial, right: Polynomial) -> Result<Polynomial, Failure> {
        if let Some(factor) = left.as_constant() {
            return Ok(right.scale(factor));
        } else if let Some(factor) = right.as_constant() {
            return Ok(left.scale(factor));
        }
        let (mut longer, mut shorter) = (self.monomial(left)?, self.monomial(right)?);
        if longer.factors.len() < shorter.factors.len() {
            std::mem::swap(&mut longer, &mut shorter);
        }
        longer.factors.extend(shorter.factors);
        Ok(Polynomial::monomial(Monomial {
            coefficient: longer.coefficient * shorter.coefficient,
            ..longer
        }))
    }

    fn monomial(&mut self, mut polynomial: Polynomial) -> Result<Monomial, Failure> {
        if let Some(monomial) = polynomial.take_monomial() {
            return Ok(monomial);
        }
        Ok(Monomial {
            coefficient: Int::one(),
            factors: [(self.variable(polynomial)?, 1)].into(),
        })
    }

    /// The divisor, or 1 where it is 0.
    fn guard_divisor(&mut self, divisor: Var) -> Result<Var, Failure> {
        if !self.store.contains(divisor, &Int::zero()) {
            return Ok(divisor);
        }
        let is_zero = self.store.auxiliary(Domain::boolean());
        Comparison::of([(1, divisor)], Relation::Equal, 0)
            .reify(self.store, Literal::of(is_zero))?;
        self.conditions
            .get_or_insert_default()
            .push(Literal::of(is_zero).signed(false));
        self.variable(Polynomial::variable(divisor).add(Polynomial::variable(is_zero)))
    }

    /// The exponent, or 0 where the power would be a fraction.
    fn guard_exponent(&mut self, base: Var, exponent: Var) -> Result<Var, Failure> {
        if !self.store.min(exponent).is_negative() {
            return Ok(exponent);
        }
        let [is_natural, is_unit, is_defined] =
            [(); 3].map(|()| Literal::of(self.store.auxiliary(Domain::boolean())));
        Comparison::of([(1, exponent)], Relation::GreaterEqual, 0).reify(self.store, is_natural)?;
        reify_member(self.store, base, Domain::from_bits(-1, 0b101), is_unit)?;
        Disjunction {
            literals: [is_natural, is_unit].into(),
            result: is_defined,
        }
        .post(self.store)?;
        self.conditions.get_or_insert_default().push(is_defined);
        self.subterms
            .variable(self.store, Subterm::Product(exponent, is_defined.var))
    }

    /// A variable that equals `polynomial`.
    fn variable(&mut self, polynomial: Polynomial) -> Result<Var, Failure> {
        let (mut terms, constant) = self.linear_terms(polynomial)?;
        collect_terms(&mut terms);
        match terms[..] {
            [] => Ok(self.store.constant(constant)),
            [(Int::Small(1), var)] if constant.is_zero() => Ok(var),
            _ => self.subterms.variable(
                self.store,
                Subterm::Linear(terms.into_boxed_slice(), constant),
            ),
        }
    }

    /// Replaces each monomial with a variable. The factors that occur in most monomials are
    /// multiplied first, so that the monomials share those partial products. Of the others the
    /// oldest comes last: it tends to be labelled first, and must then divide the whole.
    fn linear_terms(&mut self, polynomial: Polynomial) -> Result<(Terms, Int), Failure> {
        let (monomials, constant) = polynomial.into_parts();
        let mut occurrences = FxHashMap::<(Var, u64), usize>::default();
        for monomial in monomials
            .iter()
            .filter(|monomial| monomial.factors.len() > 1)
        {
            monomial
                .factors
                .iter()
                .for_each(|&factor| *occurrences.entry(factor).or_default() += 1);
        }
        let mut terms = Terms::with_capacity(monomials.len());
        for Monomial {
            coefficient,
            mut factors,
        } in monomials
        {
            factors.sort_by_key(|factor| Reverse((occurrences.get(factor).copied(), factor.0)));
            terms.push((coefficient, self.product(factors)?));
        }
        Ok((terms, constant))
    }

    fn product(&mut self, factors: Factors) -> Result<Var, Failure> {
        if self.store.polynomials() == Polynomials::Simple && factors.len() > 1 {
            return self
                .subterms
                .variable(self.store, Subterm::Monomial(factors));
        }
        let mut product: Option<Var> = None;
        for (base, exponent) in factors {
            let y = if exponent == 1 {
                base
            } else {
                self.subterms
                    .variable(self.store, Subterm::Power(base, exponent))?
            };
            product = Some(match product {
                Some(x) => self
                    .subterms
                    .variable(self.store, Subterm::Product(x.min(y), x.max(y)))?,
                None => y,
            });
        }
        Ok(product.expect("a monomial has a factor"))
    }
}

/// The value of an operation on two constants, where it has one that can be computed.
fn fold(a: &Int, operation: Operation, b: &Int) -> Option<Int> {
    let divisor = (!b.is_zero()).then_some(b);
    match operation {
        Operation::Power if b.is_negative() && a.magnitude() != Int::one() => None,
        Operation::Power => a.power(b.to_exponent(), VALUE_BITS),
        Operation::Quotient => Some(a.truncated_div(divisor?)),
        Operation::Remainder => Some(a.clone() - a.truncated_div(divisor?).times(b)),
        Operation::FlooredQuotient => Some(a.floor_div(divisor?)),
        Operation::Modulo => Some(a.clone() - a.floor_div(divisor?).times(b)),
        Operation::Minimum => Some(a.min(b).clone()),
        Operation::Maximum => Some(a.max(b).clone()),
        _ => None,
    }
}
