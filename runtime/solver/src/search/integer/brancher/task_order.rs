//! Branches on which of two tasks comes first, where they cannot overlap. One such decision says
//! more than any about a start time.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Brancher, Split, Test, Weights};
use crate::constraints::AnyPropagator;
use crate::model::{Space, Var};
use crate::number::Number;
use crate::store::Store;

#[derive(Clone)]
struct Pair {
    /// The position of the Boolean which says that the first task comes first.
    order: usize,
    /// The positions of the starts.
    starts: [usize; 2],
    durations: [i64; 2],
}

#[derive(Clone, Default)]
pub(super) struct TaskPairs(Vec<Pair>);

impl TaskPairs {
    /// The pairs whose starts are both in a `section` of `vars`, to which their Booleans are added.
    /// The starts fix the order, so branching on it repeats no answer.
    pub fn find(store: &Store, vars: &mut Vec<Var>, section: Range<usize>) -> TaskPairs {
        let positions: FxHashMap<Var, usize> = section.clone().map(|at| (vars[at], at)).collect();
        let mut pairs = Vec::new();
        for position in section {
            for (_, posted) in store.propagators_of(vars[position]) {
                if let AnyPropagator::Precedence(pair) = &posted.propagator
                    && pair.starts[0] == vars[position]
                    && let Some(&other) = positions.get(&pair.starts[1])
                {
                    pairs.push(Pair {
                        order: vars.len(),
                        starts: [position, other],
                        durations: pair.durations,
                    });
                    vars.push(pair.is_in_order);
                }
            }
        }
        TaskPairs(pairs)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Orders the pair of tasks with the least ratio of domain sizes to failure weights, as Grimes
    /// and Hebrard do.
    pub fn split(
        &self,
        space: &impl Space,
        brancher: &Brancher,
        weights: &Weights,
    ) -> Option<Split> {
        let bounds = |position: usize| space.bounds(brancher.vars[position]).convert::<i64>();
        let room = |position| {
            let start = bounds(position);
            start.max as f64 - start.min as f64 + 1.0
        };
        let open = self
            .0
            .iter()
            .filter(|pair| !space.is_fixed(brancher.vars[pair.order]));
        let scored = open.map(|pair| {
            let [a, b] = pair.starts;
            ((room(a) + room(b)) / (weights.of(a) + weights.of(b)), pair)
        });
        let (_, pair) = scored.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let slack = |leader: usize| {
            bounds(pair.starts[1 - leader]).max as f64
                - bounds(pair.starts[leader]).min as f64
                - pair.durations[leader] as f64
        };
        let hinted = pair
            .starts
            .map(|at| brancher.hint.get(at).and_then(Option::as_ref));
        let is_in_order = match (brancher.guide.get(pair.order), hinted) {
            (Some(value), _) => !value.is_zero(),
            (None, [Some(first), Some(second)]) => first.plus(pair.durations[0]) <= *second,
            (None, _) => slack(0) >= slack(1),
        };
        Some(Split {
            position: pair.order,
            test: Test::Equal,
            pivot: i64::from(is_in_order).into(),
        })
    }
}
