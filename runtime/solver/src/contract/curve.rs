//! The nodes that are smooth functions of one operand, with their first two derivatives.

use super::Fast;
use super::node::{Node, NodeId};
use super::univariate::Univariate;
use crate::number::real::Function;

#[derive(Clone, Copy)]
pub(crate) enum Curve<'a> {
    Polynomial(&'a Univariate),
    Power(i32),
    /// The operand to a constant power that is no small integer.
    RealPower(Fast),
    Function(Function),
}

impl<'a> Curve<'a> {
    /// The curve of a node and its operand, if the node is defined throughout the box.
    pub fn of(node: &'a Node, values: &[Fast]) -> Option<(Curve<'a>, NodeId)> {
        let is_narrow = |x: Fast| x.width() <= 1e-14 * x.mignitude();
        let found = match *node {
            Node::Power(a, exponent @ (..0 | 2..)) => (Curve::Power(exponent), a),
            Node::Polynomial(a, ref polynomial) => (Curve::Polynomial(polynomial), a),
            Node::Exponential(a, b)
                if values[a.index()].lo > 0.0 && is_narrow(values[b.index()]) =>
            {
                (Curve::RealPower(values[b.index()]), a)
            }
            Node::Apply(function, a) if function != Function::Truth => {
                (Curve::Function(function), a)
            }
            _ => return None,
        };
        node.is_defined(values).then_some(found)
    }

    pub fn value(self, x: Fast) -> Fast {
        match self {
            Curve::Polynomial(polynomial) => Some(polynomial.image(x)),
            Curve::Power(exponent) => x.power(exponent),
            Curve::RealPower(exponent) => x.pow(exponent),
            Curve::Function(function) => function.image(x),
        }
        .unwrap_or(Fast::ENTIRE)
    }

    /// The derivative over `x`, where the values are `y`.
    pub fn slope(self, x: Fast, y: Fast) -> Fast {
        match self {
            Curve::Polynomial(polynomial) => polynomial.slope(x),
            Curve::Power(n) => Fast::point(n.into()) * Curve::Power(n - 1).value(x),
            Curve::RealPower(exponent) => (exponent * y).over_positive(x),
            Curve::Function(function) => function.derivative(x, y),
        }
    }

    /// The second derivative over `x`, where the values are `y`.
    pub fn curvature(self, x: Fast, y: Fast) -> Fast {
        match self {
            Curve::Polynomial(polynomial) => polynomial
                .derivative
                .as_ref()
                .map_or(Fast::ZERO, |slope| slope.slope(x)),
            Curve::Power(n) => Fast::point((n * (n - 1)).into()) * Curve::Power(n - 2).value(x),
            Curve::RealPower(exponent) => (exponent * (exponent - Fast::ONE) * y)
                .over_positive(x)
                .over_positive(x),
            Curve::Function(function) => function.second_derivative(x, y),
        }
    }
}
