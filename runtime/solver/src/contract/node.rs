//! The nodes of an expression graph, each with its forward and its backward rule.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

use super::sum::FloatSum;
use super::univariate::Univariate;
use crate::number::real::rounding::Rounding;
use crate::number::real::{Function, Interval};

/// A node's place in its graph. Operands come before the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub u32);

impl NodeId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A constant of the graph. Two are the same only where they are the same float: equal enclosures
/// may hold different numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coefficient(pub Interval);

impl PartialEq for Coefficient {
    fn eq(&self, other: &Coefficient) -> bool {
        self.0.is_point() && self.0 == other.0
    }
}

impl Hash for Coefficient {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.lo().to_bits().hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(crate) struct Term {
    pub coefficient: Coefficient,
    pub node: NodeId,
}

impl Term {
    pub fn new(coefficient: Interval, node: NodeId) -> Term {
        let coefficient = Coefficient(coefficient);
        Term { coefficient, node }
    }

    #[inline]
    pub fn scale<R: Rounding>(&self, value: Interval<R>) -> Interval<R> {
        match (self.coefficient.0.lo, self.coefficient.0.hi) {
            (1.0, 1.0) => value,
            (-1.0, -1.0) => -value,
            _ => self.coefficient.0.cast() * value,
        }
    }

    /// The members of `value` whose product with the coefficient can lie in `scaled`.
    #[inline]
    pub fn unscale<R: Rounding>(
        &self,
        value: Interval<R>,
        scaled: Interval<R>,
    ) -> Option<Interval<R>> {
        match (self.coefficient.0.lo, self.coefficient.0.hi) {
            (1.0, 1.0) => Some(scaled),
            (-1.0, -1.0) => Some(-scaled),
            _ => value.where_product(self.coefficient.0.cast(), scaled),
        }
    }
}

/// How a comparison relates its operand to zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sign {
    Zero,
    NonZero,
    Negative,
    NonPositive,
    /// The operand is an integer, of any sign.
    Whole,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub(crate) enum Node {
    Unknown,
    /// A constant plus multiples of distinct nodes.
    Sum(Coefficient, Box<[Term]>),
    Product(NodeId, NodeId),
    Quotient(NodeId, NodeId),
    Power(NodeId, i32),
    Polynomial(NodeId, Arc<Univariate>),
    Exponential(NodeId, NodeId),
    Min(NodeId, NodeId),
    Max(NodeId, NodeId),
    Apply(Function, NodeId),
    /// 1 where the operand has this sign, and otherwise 0.
    Test(Sign, NodeId),
}

/// Where the backward rules find the values of nodes, and leave narrower ones.
pub(crate) trait Values<R> {
    fn get(&self, node: NodeId) -> Interval<R>;
    fn is_integral(&self, node: NodeId) -> bool;
    fn narrow(&mut self, node: NodeId, allowed: Interval<R>) -> Option<()>;
}

impl Node {
    pub fn operands(&self) -> SmallVec<[NodeId; 4]> {
        match *self {
            Node::Unknown => SmallVec::new(),
            Node::Sum(_, ref terms) => terms.iter().map(|term| term.node).collect(),
            Node::Power(a, _) | Node::Polynomial(a, _) | Node::Apply(_, a) | Node::Test(_, a) => {
                SmallVec::from_slice(&[a])
            }
            Node::Product(a, b)
            | Node::Quotient(a, b)
            | Node::Exponential(a, b)
            | Node::Min(a, b)
            | Node::Max(a, b) => SmallVec::from_slice(&[a, b]),
        }
    }

    /// The forward rule: the values that this node can take, given those of its operands.
    #[inline]
    pub fn image<R: Rounding>(&self, values: &[Interval<R>]) -> Option<Interval<R>> {
        let of = |node: NodeId| values[node.index()];
        match *self {
            Node::Unknown => Some(Interval::ENTIRE),
            Node::Sum(constant, ref terms) => {
                Some(match FloatSum::of(constant.0.cast(), terms, of) {
                    Some(sum) => sum.image(),
                    None => terms.iter().fold(constant.0.cast(), |sum, term| {
                        sum + term.scale(of(term.node))
                    }),
                })
            }
            Node::Product(a, b) => Some(of(a) * of(b)),
            Node::Quotient(a, b) => of(a).divide(of(b)),
            Node::Power(a, exponent) => of(a).power(exponent),
            Node::Polynomial(a, ref polynomial) => Some(polynomial.image(of(a))),
            Node::Exponential(a, b) => of(a).pow(of(b)),
            Node::Min(a, b) => Some(of(a).min(of(b))),
            Node::Max(a, b) => Some(of(a).max(of(b))),
            Node::Apply(function, a) => function.image(of(a)),
            Node::Test(sign, a) => Some(sign.truth(of(a))),
        }
    }

    /// Whether this node has a value for all values of its operands.
    #[inline]
    pub fn is_defined<R: Rounding>(&self, values: &[Interval<R>]) -> bool {
        let of = |node: NodeId| values[node.index()];
        match *self {
            Node::Quotient(_, divisor) | Node::Power(divisor, ..0) => !of(divisor).contains(0.0),
            Node::Exponential(a, b) => {
                let (base, exponent) = (of(a), of(b));
                (base.lo >= 0.0 || exponent.is_integer())
                    && (exponent.lo >= 0.0 || !base.contains(0.0))
            }
            Node::Apply(function, a) => function.is_defined_on(of(a)),
            _ => true,
        }
    }

    /// The backward rule: narrows the operands to what can yield `result`.
    #[inline]
    pub fn project<R: Rounding>(
        &self,
        result: Interval<R>,
        values: &mut impl Values<R>,
        partial_sums: &mut Vec<[Interval<R>; 2]>,
    ) -> Option<()> {
        match *self {
            Node::Unknown => Some(()),
            Node::Sum(constant, ref terms) => {
                project_sum(constant.0.cast(), terms, result, values, partial_sums)
            }
            Node::Product(a, b) => {
                values.narrow(a, values.get(a).where_product(values.get(b), result)?)?;
                values.narrow(b, values.get(b).where_product(values.get(a), result)?)
            }
            Node::Quotient(a, b) => {
                values.narrow(a, values.get(b) * result)?;
                values.narrow(b, values.get(b).where_product(result, values.get(a))?)
            }
            Node::Power(a, n) => values.narrow(a, values.get(a).where_power(n, result)?),
            Node::Polynomial(a, ref polynomial) => {
                values.narrow(a, polynomial.preimage(values.get(a), result)?)
            }
            Node::Exponential(a, b) => {
                values.narrow(b, values.get(b).where_exponent(values.get(a), result)?)?;
                values.narrow(a, values.get(a).where_base(values.get(b), result)?)
            }
            Node::Min(a, b) => {
                values.narrow(a, values.get(a).where_min(values.get(b), result)?)?;
                values.narrow(b, values.get(b).where_min(values.get(a), result)?)
            }
            Node::Max(a, b) => {
                values.narrow(a, -(-values.get(a)).where_min(-values.get(b), -result)?)?;
                values.narrow(b, -(-values.get(b)).where_min(-values.get(a), -result)?)
            }
            Node::Apply(function, a) => values.narrow(a, function.preimage(values.get(a), result)?),
            Node::Test(sign, a) if result.is_point() => {
                let (operand, is_integral) = (values.get(a), values.is_integral(a));
                values.narrow(a, sign.preimage(operand, result.lo == 1.0, is_integral)?)
            }
            Node::Test(..) => Some(()),
        }
    }
}

/// Narrows each term to the result minus all the other terms.
#[inline]
fn project_sum<R: Rounding>(
    constant: Interval<R>,
    terms: &[Term],
    result: Interval<R>,
    values: &mut impl Values<R>,
    partial_sums: &mut Vec<[Interval<R>; 2]>,
) -> Option<()> {
    if let Some(sum) = FloatSum::of(constant, terms, |node| values.get(node)) {
        return sum.project(terms, result, values);
    }
    let mut before = constant;
    partial_sums.clear();
    for term in terms {
        let scaled = term.scale(values.get(term.node));
        partial_sums.push([before, scaled]);
        before += scaled;
    }
    let mut rest = result;
    for (term, &[before, scaled]) in terms.iter().zip(partial_sums.iter()).rev() {
        let allowed = rest - before;
        if !scaled.is_within(allowed) {
            values.narrow(term.node, term.unscale(values.get(term.node), allowed)?)?;
        }
        rest = rest - scaled;
    }
    Some(())
}

impl Sign {
    #[inline]
    pub fn truth<R: Rounding>(self, x: Interval<R>) -> Interval<R> {
        let (always, sometimes) = match self {
            Sign::Zero => (x == Interval::ZERO, x.contains(0.0)),
            Sign::NonZero => (!x.contains(0.0), x != Interval::ZERO),
            Sign::Negative => (x.hi < 0.0, x.lo < 0.0),
            Sign::NonPositive => (x.hi <= 0.0, x.lo <= 0.0),
            Sign::Whole => (x.is_integer(), x.integers().is_some()),
        };
        Interval::of(f64::from(always), f64::from(sometimes))
    }

    /// The members of `x` that have this sign, or where `holds` is false, those that do not. Only
    /// for integers can a closed interval leave out zero itself.
    fn preimage<R: Rounding>(
        self,
        x: Interval<R>,
        holds: bool,
        is_integral: bool,
    ) -> Option<Interval<R>> {
        let positive = |x: Interval<R>| {
            x.meet(Interval::of(f64::from(is_integral), f64::INFINITY))
                .filter(|x| x.hi > 0.0)
        };
        let negative = |x: Interval<R>| Some(-positive(-x)?);
        match (self, holds) {
            (Sign::Zero, true) | (Sign::NonZero, false) => x.meet(Interval::ZERO),
            (Sign::Zero, false) | (Sign::NonZero, true) => Interval::join(negative(x), positive(x)),
            (Sign::Negative, true) => negative(x),
            (Sign::Negative, false) => x.meet(Interval::NON_NEGATIVE),
            (Sign::NonPositive, true) => x.meet(-Interval::NON_NEGATIVE),
            (Sign::NonPositive, false) => positive(x),
            (Sign::Whole, true) => x.integers(),
            (Sign::Whole, false) => (!is_integral).then_some(x),
        }
    }
}
