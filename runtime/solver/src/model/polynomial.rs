//! Sums of monomials. Only constants are distributed: a factored sum stays a factor.

use smallvec::SmallVec;

use crate::model::Var;
use crate::number::{Int, Number};

/// Zoeteweij's ways to propagate a comparison of polynomials. Under reification it is always atomic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Polynomials {
    /// Approach 1b: one propagator for the whole, with common powers divided out.
    Direct,
    /// Approach 2a: a linear comparison, over one variable for each product of powers.
    Simple,
    /// Approach 3c: single products and powers. `Direct` helps where it has something to divide out.
    #[default]
    Atomic,
}

/// Variables with their exponents. Sorted and free of repeats after [`Monomial::collect_factors`].
pub(crate) type Factors = SmallVec<[(Var, u64); 1]>;

#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Monomial {
    pub coefficient: Int,
    pub factors: Factors,
}

impl Monomial {
    /// Makes each repeated factor a power.
    pub fn collect_factors(&mut self) {
        self.factors.sort_unstable();
        self.factors.dedup_by(|later, kept| {
            let sum = kept.1.checked_add(later.1).filter(|_| later.0 == kept.0);
            sum.map(|sum| kept.1 = sum).is_some()
        });
    }
}

/// `constant + monomials`, or `constant - monomials` while `negated`. The sign is applied late so
/// that a long chain of subtractions takes linear time.
#[derive(Clone)]
pub(crate) struct Polynomial {
    monomials: SmallVec<[Monomial; 2]>,
    negated: bool,
    constant: Int,
}

impl Polynomial {
    pub fn constant(constant: Int) -> Polynomial {
        Polynomial {
            monomials: SmallVec::new(),
            negated: false,
            constant,
        }
    }

    pub fn variable(var: Var) -> Polynomial {
        Polynomial::power(var, 1)
    }

    pub fn power(var: Var, exponent: u64) -> Polynomial {
        Polynomial::monomial(Monomial {
            coefficient: Int::one(),
            factors: [(var, exponent)].into(),
        })
    }

    pub fn monomial(monomial: Monomial) -> Polynomial {
        let mut polynomial = Polynomial::constant(Int::zero());
        polynomial.monomials.push(monomial);
        polynomial
    }

    pub fn is_linear(&self) -> bool {
        self.monomials
            .iter()
            .all(|monomial| matches!(*monomial.factors, [(_, 1)]))
    }

    pub fn as_constant(&self) -> Option<&Int> {
        self.monomials.is_empty().then_some(&self.constant)
    }

    /// Takes out the one monomial that this is, if it is one.
    pub fn take_monomial(&mut self) -> Option<Monomial> {
        if self.monomials.len() != 1 || !self.constant.is_zero() {
            return None;
        }
        self.set_sign(false);
        self.monomials.pop()
    }

    pub fn negate(mut self) -> Polynomial {
        self.negated = !self.negated;
        self.constant = -self.constant;
        self
    }

    pub fn add(mut self, mut other: Polynomial) -> Polynomial {
        if other.monomials.len() > self.monomials.len() {
            std::mem::swap(&mut self, &mut other);
        }
        other.set_sign(self.negated);
        self.monomials.extend(other.monomials);
        self.constant = self.constant + other.constant;
        self
    }

    pub fn scale(mut self, factor: &Int) -> Polynomial {
        for monomial in &mut self.monomials {
            monomial.coefficient = monomial.coefficient.times(factor);
        }
        self.constant = self.constant.times(factor);
        self
    }

    fn set_sign(&mut self, negated: bool) {
        if std::mem::replace(&mut self.negated, negated) != negated {
            self.monomials
                .iter_mut()
                .for_each(|monomial| monomial.coefficient = monomial.coefficient.negated());
        }
    }

    /// The monomials, with like ones added up, and the constant.
    pub fn into_parts(mut self) -> (SmallVec<[Monomial; 2]>, Int) {
        self.set_sign(false);
        if !self.is_linear() {
            self.monomials
                .iter_mut()
                .for_each(Monomial::collect_factors);
            self.monomials.sort_by(|a, b| a.factors.cmp(&b.factors));
            self.monomials.dedup_by(|later, kept| {
                let alike = later.factors == kept.factors;
                if alike {
                    kept.coefficient = kept.coefficient.clone() + later.coefficient.clone();
                }
                alike
            });
            self.monomials
                .retain(|monomial| !monomial.coefficient.is_zero());
        }
        (self.monomials, self.constant)
    }
}
