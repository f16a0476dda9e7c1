//! Linear constraints over the rationals, decided by the simplex method in exact arithmetic.
//!
//! The [`Tableau`] is a persistent value, after Dutertre and de Moura. Each basic column has a row
//! that expresses it by the nonbasic columns, and any column may have bounds. The tableau keeps a
//! point that is strictly inside every bound, by an infinitesimal at least.
//!
//! If there is no such point, the row that proves this names bounds that are tight in every
//! solution. Those implicit equalities become equations. So the solution set has full dimension in
//! the nonbasic columns. A value is then implied exactly if its row is a constant, and only such a
//! value can violate a disequation.

mod chain;
mod column;
mod feasibility;
mod optimum;
mod projection;
mod reading;
mod row;
mod tableau;
#[cfg(test)]
mod tests;

use crate::contract::merge_like_terms;
use crate::model::Var;
use crate::number::Rational;
pub use column::{Arithmetic, Side};
pub use optimum::Minimum;
pub(crate) use reading::Affine;
pub(crate) use tableau::Part;
pub use tableau::Tableau;

/// A constant plus multiples of variables, which may repeat.
#[derive(Clone, Debug, PartialEq)]
pub struct Form<V = Var> {
    pub terms: Vec<(V, Rational)>,
    pub constant: Rational,
}

impl<V: Copy + Ord> Form<V> {
    pub fn constant(constant: Rational) -> Form<V> {
        let terms = Vec::new();
        Form { terms, constant }
    }

    /// `var - value`
    pub fn offset(var: V, value: &Rational) -> Form<V> {
        Form {
            terms: vec![(var, Rational::ONE)],
            constant: -value,
        }
    }

    pub fn variable(var: V) -> Form<V> {
        Form::offset(var, &Rational::ZERO)
    }

    pub fn plus(mut self, mut other: Form<V>) -> Form<V> {
        if self.terms.len() < other.terms.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.terms.append(&mut other.terms);
        self.constant = &self.constant + &other.constant;
        self
    }

    pub fn negated(self) -> Form<V> {
        self.times(&Rational::from(-1))
    }

    pub fn times(mut self, factor: &Rational) -> Form<V> {
        for (_, coefficient) in &mut self.terms {
            *coefficient = &*coefficient * factor;
        }
        self.constant = &self.constant * factor;
        self
    }

    /// The equal form with each variable once and in order, and no coefficient zero.
    pub fn collected(mut self) -> Form<V> {
        self.terms.sort_by_key(|&(var, _)| var);
        let add = |sum: &mut (V, Rational), term: &(V, Rational)| sum.1 = &sum.1 + &term.1;
        merge_like_terms(&mut self.terms, |term| term.0, add);
        self.terms.retain(|(_, coefficient)| !coefficient.is_zero());
        self
    }

    /// The number of bits in its longest number.
    pub fn bits(&self) -> u64 {
        let each = self.terms.iter().map(|(_, coefficient)| coefficient.bits());
        each.fold(self.constant.bits(), u64::max)
    }
}

/// Why a change to a tableau did not finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The constraints have no solution, and the tableau is of no further use.
    Conflict,
    /// The caller asked for a pause. [`Tableau::make_feasible`] goes on from here.
    Paused,
}

/// A callback that returns whether to pause. It gets the work since its last call, roughly in
/// operations on machine words.
pub type Pause<'a> = &'a mut dyn FnMut(u64) -> bool;
