//! Refutes a cycle of differences, such as `x < y < z < x`, by reasoning on the constraints
//! themselves. Narrowing would take a step for each value, and on infinite domains never start.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Solver, Store};
use crate::constraints::AnyPropagator;
use crate::constraints::linear::{LessEqual, Offset};
use crate::model::{Outcome, Var, require};
use crate::number::Int;
use crate::number::real::rounding::{Rounding, Tight};

/// Narrowing soon refutes a cycle through a domain with no more values than this.
const NARROW: i64 = 1000;

/// All searches together take at most so many steps, and so many more for each difference posted.
const FIRST_STEPS: u64 = 1_000_000;
const STEPS_PER_DIFFERENCE: u64 = 20;

/// By how much one variable may exceed another. Less is stronger.
trait Slack: Copy + PartialOrd {
    /// That of a variable over itself.
    const NONE: Self;

    /// That of one difference followed by the next.
    fn plus(self, next: Self) -> Self;

    fn edges(propagator: &AnyPropagator) -> impl Iterator<Item = Edge<Self>>;
}

/// `from <= to + slack`
#[derive(Clone, Copy)]
struct Edge<S> {
    from: Var,
    to: Var,
    slack: S,
}

impl Slack for i128 {
    const NONE: i128 = 0;

    fn plus(self, next: i128) -> i128 {
        self + next
    }

    fn edges(propagator: &AnyPropagator) -> impl Iterator<Item = Edge<i128>> {
        let edge = |from, to, offset: i64| {
            Some(Edge {
                from,
                to,
                slack: offset.into(),
            })
        };
        let both = match *propagator {
            AnyPropagator::LessEqual(LessEqual { x, y, offset }) => [edge(x, y, offset), None],
            AnyPropagator::Offset(Offset {
                x,
                y,
                mirrored: false,
                offset,
            }) => [edge(x, y, offset), edge(y, x, -offset)],
            _ => [None, None],
        };
        both.into_iter().flatten()
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct RealSlack {
    amount: f64,
    /// False for `<`.
    is_reached: bool,
}

impl Slack for RealSlack {
    const NONE: RealSlack = RealSlack {
        amount: 0.0,
        is_reached: true,
    };

    fn plus(self, next: RealSlack) -> RealSlack {
        RealSlack {
            amount: Tight::add_up(self.amount, next.amount),
            is_reached: self.is_reached && next.is_reached,
        }
    }

    fn edges(propagator: &AnyPropagator) -> impl Iterator<Item = Edge<RealSlack>> {
        let differences = match propagator {
            AnyPropagator::Real(real) => real.differences(),
            _ => &[],
        };
        differences.iter().map(|difference| Edge {
            from: difference.lesser,
            to: difference.greater,
            slack: RealSlack {
                amount: difference.slack,
                is_reached: !difference.is_strict,
            },
        })
    }
}

#[derive(Default)]
pub(super) struct Effort {
    earned: u64,
    spent: u64,
}

impl Store {
    /// Whether a path leads back along `closing` with a negative sum, by Bellman and Ford. It
    /// starts from the end with fewer propagators, where a chain that is being built stops at once.
    fn has_negative_cycle<S: Slack>(&self, closing: Edge<S>, effort: &mut Effort) -> bool {
        let degree = |var| self.suspended_on(var).take(8).count();
        let is_forward = degree(closing.to) <= degree(closing.from);
        let ends = |edge: Edge<S>| {
            if is_forward {
                (edge.from, edge.to)
            } else {
                (edge.to, edge.from)
            }
        };
        let (goal, start) = ends(closing);
        let mut distances = FxHashMap::from_iter([(start, closing.slack)]);
        let mut queue = VecDeque::from([(start, closing.slack)]);
        while let Some((var, distance)) = queue.pop_front() {
            if distances[&var] < distance {
                continue;
            }
            for (_, posted) in self.propagators_of(var) {
                if effort.spent >= FIRST_STEPS + effort.earned {
                    return false;
                }
                effort.spent += 1;
                for edge in S::edges(&posted.propagator).filter(|&edge| ends(edge).0 == var) {
                    let (next, distance) = (ends(edge).1, distance.plus(edge.slack));
                    if next == goal && distance < S::NONE {
                        return true;
                    } else if next != goal
                        && distances.get(&next).is_none_or(|&known| distance < known)
                    {
                        distances.insert(next, distance);
                        queue.push_back((next, distance));
                    }
                }
            }
        }
        false
    }

    fn may_creep(&self, var: Var) -> bool {
        self.suspended_on(var).next().is_some()
            && (self.is_real(var) || self.domain(var).size() > Int::from(NARROW))
    }
}

impl Solver {
    /// Fails if a constraint that is about to enter the store closes such a cycle.
    pub(super) fn check_differences(&mut self, propagator: &AnyPropagator) -> Outcome {
        self.check_edges::<i128>(propagator)?;
        self.check_edges::<RealSlack>(propagator)
    }

    fn check_edges<S: Slack>(&mut self, propagator: &AnyPropagator) -> Outcome {
        let Solver { store, effort, .. } = self;
        S::edges(propagator).try_for_each(|edge| {
            effort.earned += STEPS_PER_DIFFERENCE;
            let may_creep = store.may_creep(edge.from) && store.may_creep(edge.to);
            require(!(may_creep && store.has_negative_cycle(edge, effort)))
        })
    }
}
