//! The functions that an auxiliary variable can stand for.

use super::polynomial::Factors;
use super::{Origin, Var};
use crate::number::{Int, Number};

/// A function of variables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Subterm {
    Constant(Int),
    Linear(Box<[(Int, Var)]>, Int),
    Product(Var, Var),
    Power(Var, u64),
    /// A product of powers that is not taken apart.
    Monomial(Factors),
    Exponential(Var, Var),
    Absolute(Var),
    Bits(Var, Var, BitFunction),
    /// The maximum of the variables, or else their minimum.
    Extremum(Box<[Var]>, bool),
    Quotient(Var, Var, Rounding),
    Remainder(Var, Var, Rounding),
}

/// The variable that stands for a subterm, and the constraint that introduced it.
#[derive(Clone, Copy)]
pub(crate) struct Definition {
    pub var: Var,
    pub origin: Origin,
    pub height: u8,
}

/// The last three ignore their second operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum BitFunction {
    And,
    Or,
    Xor,
    /// Of a positive number, as is the next.
    HighestBit,
    LowestBit,
    /// The ones in a number that is not negative.
    Ones,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub(crate) enum Rounding {
    /// `div` and `mod`: the remainder has the sign of the divisor.
    Floor,
    /// `//` and `rem`: the remainder has the sign of the dividend.
    Truncate,
}

impl Subterm {
    /// The subterm as text with `{}` for each operand, and the operands.
    pub fn spell(&self) -> (String, Vec<Var>) {
        let (template, operands): (&str, &[Var]) = match *self {
            Subterm::Constant(ref value) => return (format!("{value:?}"), Vec::new()),
            Subterm::Power(x, exponent) => return (format!("{{}}^{exponent}"), vec![x]),
            Subterm::Monomial(ref factors) => {
                let powers: Vec<_> = factors
                    .iter()
                    .map(|(_, exponent)| format!("{{}}^{exponent}"))
                    .collect();
                return (
                    powers.join("*"),
                    factors.iter().map(|&(var, _)| var).collect(),
                );
            }
            Subterm::Linear(ref terms, ref constant) => {
                let multiple = |(factor, _): &(Int, Var)| {
                    if factor.magnitude() == Int::one() {
                        format!("{factor:?}").replace('1', "{}")
                    } else {
                        format!("{factor:?}*{{}}")
                    }
                };
                let parts: Vec<_> = terms
                    .iter()
                    .map(multiple)
                    .chain((!constant.is_zero()).then(|| format!("{constant:?}")))
                    .collect();
                return (
                    format!("({})", parts.join("+").replace("+-", "-")),
                    terms.iter().map(|&(_, var)| var).collect(),
                );
            }
            Subterm::Product(x, y) => ("{}*{}", &[x, y]),
            Subterm::Exponential(x, y) => ("{}^{}", &[x, y]),
            Subterm::Absolute(x) => ("abs({})", &[x]),
            Subterm::Extremum(ref operands, is_maximum) => {
                let name = if is_maximum { "max" } else { "min" };
                let slots = vec!["{}"; operands.len()].join(",");
                return (format!("{name}({slots})"), operands.to_vec());
            }
            Subterm::Quotient(x, y, Rounding::Truncate) => ("({}//{})", &[x, y]),
            Subterm::Quotient(x, y, Rounding::Floor) => ("({} div {})", &[x, y]),
            Subterm::Remainder(x, y, Rounding::Truncate) => ("({} rem {})", &[x, y]),
            Subterm::Remainder(x, y, Rounding::Floor) => ("({} mod {})", &[x, y]),
            Subterm::Bits(x, y, BitFunction::And) => ("({}/\\{})", &[x, y]),
            Subterm::Bits(x, y, BitFunction::Or) => ("({}\\/{})", &[x, y]),
            Subterm::Bits(x, y, BitFunction::Xor) => ("({} xor {})", &[x, y]),
            Subterm::Bits(x, _, BitFunction::HighestBit) => ("msb({})", &[x]),
            Subterm::Bits(x, _, BitFunction::LowestBit) => ("lsb({})", &[x]),
            Subterm::Bits(x, _, BitFunction::Ones) => ("popcount({})", &[x]),
        };
        (template.into(), operands.into())
    }
}
