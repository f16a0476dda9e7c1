//! Auxiliary variables: each stands for one subterm, and equal subterms share it.

use rustc_hash::FxHashMap;

use crate::constraints::{
    Absolute, Bitwise, Direct, Division, Exponential, Extremum, Kind, Posting, Power, Product,
};
use crate::model::polynomial::Monomial;
use crate::model::{Comparison, Definition, Failure, Relation, Subterm, Var};
use crate::number::{Domain, Int, Number};

/// The auxiliary variables of the comparison being decomposed.
#[derive(Default)]
pub(super) struct Subterms {
    heights: FxHashMap<Var, u8>,
    /// The subterms that no earlier constraint had defined.
    introduced: FxHashMap<Var, Subterm>,
}

impl Subterms {
    pub fn is_empty(&self) -> bool {
        self.heights.is_empty()
    }

    /// The height of a node over `operands`.
    pub fn height_over(&self, operands: impl IntoIterator<Item = Var>) -> u8 {
        let heights = operands
            .into_iter()
            .filter_map(|var| self.heights.get(&var));
        heights.max().map_or(1, |height| height.saturating_add(1))
    }

    /// The variable that stands for `subterm`.
    pub fn variable(&mut self, store: &mut impl Posting, subterm: Subterm) -> Result<Var, Failure> {
        if let Some(Definition { var, height, .. }) = store.borrow_definition(&subterm) {
            self.heights.insert(var, height);
            return Ok(var);
        }
        let height = match subterm {
            Subterm::Constant(_) => 0,
            Subterm::Linear(ref terms, _) => self.height_over(terms.iter().map(|&(_, var)| var)),
            Subterm::Monomial(ref factors) => self.height_over(factors.iter().map(|&(var, _)| var)),
            Subterm::Extremum(ref operands, _) => self.height_over(operands.iter().copied()),
            Subterm::Power(x, _) | Subterm::Absolute(x) => self.height_over([x]),
            Subterm::Product(x, y)
            | Subterm::Exponential(x, y)
            | Subterm::Bits(x, y, _)
            | Subterm::Quotient(x, y, _)
            | Subterm::Remainder(x, y, _) => self.height_over([x, y]),
        };
        store.set_height(height);
        let result = self.introduce(store, subterm.clone(), height);
        match subterm {
            Subterm::Constant(value) => store.fix(result, value),
            Subterm::Linear(terms, constant) => {
                let terms = terms.into_iter().chain([(Int::from(-1), result)]).collect();
                Comparison {
                    terms,
                    relation: Relation::Equal,
                    constant: -constant,
                }
                .post(store)
            }
            Subterm::Monomial(factors) => {
                let sides = [(1, factors), (-1, [(result, 1)].into())];
                let monomials = sides.map(|(sign, factors)| Monomial {
                    coefficient: sign.into(),
                    factors,
                });
                Direct::new(monomials.into(), Int::zero(), Relation::Equal)
                    .map_or(Ok(()), |direct| direct.post(store))
            }
            Subterm::Product(x, y) => Product { x, y, z: result }.post(store),
            Subterm::Power(base, exponent) => Power {
                base,
                exponent,
                result,
            }
            .post(store),
            Subterm::Exponential(base, exponent) => Exponential {
                base,
                exponent,
                result,
            }
            .post(store),
            Subterm::Bits(x, y, function) => Bitwise {
                function,
                x,
                y,
                result,
            }
            .post(store),
            Subterm::Absolute(x) => Absolute { x, result }.post(store),
            Subterm::Extremum(operands, is_maximum) => Extremum {
                operands,
                result,
                is_maximum,
            }
            .post(store),
            Subterm::Quotient(dividend, divisor, rounding)
            | Subterm::Remainder(dividend, divisor, rounding) => {
                let mut introduce =
                    |part: fn(_, _, _) -> Subterm| match part(dividend, divisor, rounding) {
                        own if own == subterm => result,
                        other => self.introduce(store, other, height),
                    };
                let (quotient, remainder) =
                    (introduce(Subterm::Quotient), introduce(Subterm::Remainder));
                Division {
                    dividend,
                    divisor,
                    quotient,
                    remainder,
                    rounding,
                }
                .post(store)
            }
        }?;
        Ok(result)
    }

    fn introduce(&mut self, store: &mut impl Posting, subterm: Subterm, height: u8) -> Var {
        let var = store.auxiliary(Domain::all());
        store.record_definition(subterm.clone(), var, height);
        self.heights.insert(var, height);
        self.introduced.insert(var, subterm);
        var
    }

    /// Lets `var` itself stand for the subterm of `auxiliary`, if that was introduced just now.
    /// This saves a variable and a propagator for each constraint like `Z = X * Y`.
    pub fn replace(
        &mut self,
        store: &mut impl Posting,
        auxiliary: Var,
        var: Var,
    ) -> Result<bool, Failure> {
        let Some(subterm) = self.introduced.remove(&auxiliary) else {
            return Ok(false);
        };
        store.record_definition(subterm, var, self.heights[&auxiliary]);
        store.unite(var, auxiliary).map(|()| true)
    }
}
