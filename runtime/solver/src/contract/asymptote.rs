//! Refutes boxes large from the origin, where plain intervals meet infinity minus infinity.
//!
//! With `t` the size of one unknown, each node is enclosed as `t^degree * factor`. In a sum the
//! highest degree then dominates: `x^4 - x^3` is `t^4 * (1 - [0, 1/t])`, which is positive. Where
//! several unknowns are large, each in turn is assumed to be the largest, and the others are
//! written as multiples of it between -1 and 1.

use super::Fast;
use super::graph::Graph;
use super::node::{Node, NodeId};
use crate::number::real::Function;
use crate::parameters::ContractionParameters;

/// Degrees are counted in halves, because of square roots. The limit keeps them from overflowing.
const MAX_HALVES: i32 = 1024;
/// The term of its Taylor series that bounds an exponential from below, and that term's divisor.
const EXPONENTIAL_DEGREE: i32 = 16;
const FACTORIAL: f64 = 20_922_789_888_000.0;

/// `(halves, factor)` stands for `sqrt(t)^halves * factor`.
type Growth = (i32, Fast);

struct Asymptote<'a> {
    /// The square root of `t`, which is at least 1.
    root: Fast,
    values: &'a [Fast],
    growths: Vec<Growth>,
}

/// Some unknowns, each as a multiple of `t`.
type Multiples = Vec<(usize, Fast)>;

/// Whether growth alone shows that a contracted box holds no solution.
pub(crate) fn refutes(graph: &Graph, values: &[Fast], parameters: &ContractionParameters) -> bool {
    let is_large = |&unknown: &usize| values[unknown].magnitude() >= parameters.large_magnitude;
    let large: Vec<usize> = (0..graph.unknowns).filter(is_large).collect();
    let mignitudes = large.iter().map(|&unknown| values[unknown].mignitude());
    let least = mignitudes.fold(0.0, f64::max);
    if least < 2.0 {
        return false;
    }
    let alone = |&unknown: &usize| {
        let (x, sign) = (values[unknown], Fast::point(values[unknown].lo.signum()));
        x.mignitude() >= 2.0 && is_refuted(graph, values, x.abs(), &[(unknown, sign)])
    };
    let as_largest = |&unknown: &usize| {
        [Fast::ONE, -Fast::ONE].into_iter().all(|sign| {
            let Some(size) = (sign * values[unknown]).meet(Fast::of(least, f64::INFINITY)) else {
                return true;
            };
            let multiple = |&other: &usize| {
                let ratio = values[other].over_positive(size).meet(Fast::SIGNED_UNIT);
                Some((other, if other == unknown { sign } else { ratio? }))
            };
            let multiples: Option<Multiples> = large.iter().map(multiple).collect();
            let limit = parameters.max_asymptotic_cases;
            multiples.is_none_or(|case| is_refuted_by_cases(graph, values, size, case, limit))
        })
    };
    large.iter().any(alone)
        || (2..=parameters.max_large_unknowns).contains(&large.len())
            && large.iter().all(as_largest)
}

/// Bisects the widest multiple until every case is refuted, or `limit` cases have been tried.
fn is_refuted_by_cases(
    graph: &Graph,
    values: &[Fast],
    t: Fast,
    all: Multiples,
    limit: usize,
) -> bool {
    let mut cases = vec![all];
    for _ in 0..limit {
        let Some(case) = cases.pop() else { return true };
        if is_refuted(graph, values, t, &case) {
            continue;
        }
        let by_width = |&a: &usize, &b: &usize| case[a].1.width().total_cmp(&case[b].1.width());
        let widest = (0..case.len()).max_by(by_width).unwrap_or_default();
        let Some(halves) = case[widest].1.split(0.5, false) else {
            return false;
        };
        cases.extend(halves.map(|half| {
            let mut part = case.clone();
            part[widest].1 = half;
            part
        }));
    }
    cases.is_empty()
}

fn is_refuted(graph: &Graph, values: &[Fast], size: Fast, multiples: &[(usize, Fast)]) -> bool {
    let Some(root) = size.sqrt() else {
        return false;
    };
    let mut asymptote = Asymptote {
        root,
        values,
        growths: Vec::new(),
    };
    graph.nodes.iter().enumerate().any(|(index, node)| {
        let growth = match multiples.iter().find(|&&(unknown, _)| unknown == index) {
            Some(&(_, factor)) => Some((2, factor)),
            None => asymptote.of_node(node),
        };
        // A factor of unknown sign says less than an interval that is bounded on one side.
        let is_one_sided = values[index].lo.is_finite() != values[index].hi.is_finite();
        let is_useful = |(halves, factor): &Growth| {
            halves.abs() <= MAX_HALVES && !(is_one_sided && factor.lo < 0.0 && factor.hi > 0.0)
        };
        let growth = growth.filter(is_useful).unwrap_or((0, values[index]));
        asymptote.growths.push(growth);
        asymptote.at_degree(growth, 0).meet(values[index]).is_none()
    })
}

impl Asymptote<'_> {
    /// The factor of the same quantity, written with another degree.
    fn at_degree(&self, (halves, factor): Growth, other: i32) -> Fast {
        self.root.power(halves - other).unwrap_or(Fast::ENTIRE) * factor
    }

    /// Adds from the lowest degree up, so that each term dominates those before it even if the
    /// factor of a higher one may be zero.
    fn sum(&self, mut parts: Vec<Growth>) -> Option<Growth> {
        parts.sort_by_key(|&(halves, _)| halves);
        let add =
            |lower, (halves, factor): Growth| (halves, factor + self.at_degree(lower, halves));
        parts.into_iter().reduce(add)
    }

    fn of_node(&self, node: &Node) -> Option<Growth> {
        let of = |node: NodeId| self.growths[node.index()];
        let least = |node: NodeId| self.values[node.index()].lo;
        let times = |(halves, factor): Growth, by: Fast| (halves, factor * by);
        let raised = |(halves, factor): Growth, n: i32| Some((halves * n, factor.power(n)?));
        let root =
            |(halves, factor): Growth| (halves % 2 == 0).then_some((halves / 2, factor.sqrt()?));
        // For u > 0, exp(u) is at least u^k / k!.
        let exponential = |u: Growth| {
            let (halves, power) = raised(u, EXPONENTIAL_DEGREE)?;
            let term = power.over_positive(Fast::point(FACTORIAL));
            Some((halves, term + Fast::NON_NEGATIVE))
        };
        Some(match *node {
            Node::Sum(constant, ref terms) => {
                let scaled = terms.iter().map(|t| (of(t.node).0, t.scale(of(t.node).1)));
                self.sum(scaled.chain([(0, constant.0.cast())]).collect())?
            }
            Node::Polynomial(a, ref polynomial) => {
                let powers = polynomial.coefficients.iter().zip(0..);
                let terms = powers.map(|(each, n)| Some(times(raised(of(a), n)?, each.cast())));
                self.sum(terms.collect::<Option<_>>()?)?
            }
            Node::Product(a, b) => (of(a).0 + of(b).0, of(a).1 * of(b).1),
            Node::Quotient(a, b) => (of(a).0 - of(b).0, of(a).1.divide(of(b).1)?),
            Node::Power(a, n) => raised(of(a), n)?,
            Node::Apply(Function::Abs, a) => (of(a).0, of(a).1.abs()),
            Node::Apply(Function::Sqrt, a) => root(of(a))?,
            // For u >= 1, log(u) lies between 0 and sqrt(u).
            Node::Apply(Function::Log, a) if least(a) >= 1.0 => times(root(of(a))?, Fast::UNIT),
            Node::Apply(Function::Entropy, a) if least(a) >= 3.0 => {
                times(of(a), Fast::of(1.0, f64::INFINITY))
            }
            Node::Apply(Function::Exp, a) if least(a) > 0.0 => exponential(of(a))?,
            Node::Exponential(a, b) if least(a) > 1.0 && least(b) > 0.0 => {
                exponential(times(of(b), self.values[a.index()].log()?))?
            }
            _ => return None,
        })
    }
}
