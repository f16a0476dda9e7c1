//! Rectangles do not overlap: of each two, one ends before the other starts, along one of the axes.
//! A pair is pruned once only one of those four ways is left.

use super::cumulative::{Task, add_edge_finding, add_time_table};
use super::extremum::encode_maximum;
use super::pairs;
use super::prelude::*;
use crate::learning::{Tier, VALUE_LIMIT};

/// For each rectangle `x`, its width, `y` and its height.
#[derive(Clone, Serialize, Deserialize)]
pub struct Rectangles(pub Box<[[Var; 4]]>);

/// The propagator of one pair.
#[derive(Clone)]
pub(crate) struct Separation(Box<[[Var; 4]]>);

/// The ways in which two can be apart: a start and a size add up to at most the other's start.
#[inline]
fn ways<T: Copy>([a, b]: [[T; 4]; 2]) -> [[T; 3]; 4] {
    [
        [a[0], a[1], b[0]],
        [b[0], b[1], a[0]],
        [a[2], a[3], b[2]],
        [b[2], b[3], a[2]],
    ]
}

/// Whether the bounds alone keep two rectangles apart.
#[inline]
fn are_apart<T: Copy, N: Number>(
    pair: [[T; 4]; 2],
    min: impl Fn(T) -> N,
    max: impl Fn(T) -> N,
) -> bool {
    let is_certain = |[start, size, other]: [T; 3]| max(start) + max(size) <= min(other);
    ways(pair).into_iter().any(is_certain)
}

/// The least move that would part two rectangles.
fn overlap<N: Number>(pair: [[Var; 4]; 2], values: &[N]) -> N {
    let overlaps = ways(pair).map(|way| way.map(|var| values[var].clone()));
    let overlaps = overlaps.map(|[start, size, other]| start + size - other);
    overlaps
        .into_iter()
        .fold(N::infinity(), N::min)
        .max(N::zero())
}

/// The extent of a rectangle along one axis, as a task that uses its size along the other.
fn extent(encoder: &mut Encoder, [start, duration, usage]: [IntView; 3]) -> Task<IntView> {
    let learner = &mut encoder.learner;
    let (least, most) = (learner.trail.min(duration), learner.trail.max(duration));
    let mut end = start + least;
    if least < most {
        let (min, max) = (learner.trail.min(start), learner.trail.max(start));
        end = learner.new_variable(min + least, max + most).into();
        learner.add_sum(Lit::TRUE, &[(1, start), (1, duration), (-1, end)], 0);
        learner.add_sum(Lit::TRUE, &[(-1, start), (-1, duration), (1, end)], 0);
    }
    [start, duration, end, usage].into()
}

/// The rectangles that a line crosses must fit on it. So the extents `along` one axis share a
/// resource, whose capacity is the span of the extents `across` it.
fn add_resource(encoder: &mut Encoder, along: &[Task<IntView>], across: &[Task<IntView>]) {
    let trail = &encoder.learner.trail;
    let ends: Vec<IntView> = across.iter().map(|extent| extent.end).collect();
    let floor = across
        .iter()
        .map(|it| trail.min(it.start))
        .fold(i64::MAX, i64::min);
    let least = ends.iter().map(|&end| trail.min(end)).fold(floor, i64::max);
    let most = ends.iter().map(|&end| trail.max(end)).fold(floor, i64::max);
    let mut tasks = along.to_vec();
    tasks.retain(|task| trail.max(task.duration).min(trail.max(task.usage)) > 0);
    let ceiling = encoder.learner.new_variable(least, most).into();
    encode_maximum(encoder, ceiling, &ends);
    add_time_table(encoder, &tasks, ceiling + -floor, Tier::Redundant);
    add_edge_finding(encoder, &tasks, ceiling + -floor);
}

impl Kind for Rectangles {
    fn check<N: Number>(&self, values: &[N]) -> bool {
        pairs(&self.0).all(|pair| overlap(pair, values).is_zero())
    }

    fn simplify(self, _: &mut impl Posting) -> Simplified<Self> {
        Ok(Some(self))
    }

    fn parts(&self, space: &impl Space) -> Vec<AnyPropagator> {
        pairs(&self.0)
            .filter(|&pair| !are_apart(pair, |it| space.min(it), |it| space.max(it)))
            .map(|pair| Separation(pair.into()).into())
            .collect()
    }

    /// Each pair gets a Boolean for each way, and the whole a redundant resource along each axis.
    fn encode(&self, encoder: &mut Encoder) -> Encoded {
        let mut all = Vec::from_iter(self.0.iter().map(|it| it.map(|var| encoder.view(var))));
        let learner = &mut encoder.learner;
        for pair in pairs(&all) {
            let trail = &learner.trail;
            if !are_apart(pair, |it| trail.min(it), |it| trail.max(it)) {
                let lits = ways(pair).map(|[start, size, other]| {
                    let lit = learner.new_boolean();
                    learner.add_sum(lit, &[(1, start), (1, size), (-1, other)], 0);
                    learner.add_sum(!lit, &[(-1, start), (-1, size), (1, other)], -1);
                    lit
                });
                learner.add_clause(&lits);
            }
        }
        let trail = &learner.trail;
        let is_small =
            |&view: &IntView| trail.min(view).abs().max(trail.max(view)) < VALUE_LIMIT / 4;
        all.retain(|it| trail.min(it[1]).min(trail.min(it[3])) >= 0 && it.iter().all(is_small));
        if all.len() > 2 {
            let [across, up] = [[0, 1, 3], [2, 3, 1]].map(|fields| {
                Vec::from_iter(
                    all.iter()
                        .map(|it| extent(encoder, fields.map(|at| it[at]))),
                )
            });
            add_resource(encoder, &across, &up);
            add_resource(encoder, &up, &across);
        }
        Ok(())
    }

    fn linearise(&self, _: &mut Linearisation) {}

    fn violation(&self, invariants: &mut Invariants) {
        for pair in pairs(&self.0) {
            let domain = |var| invariants.domain(var);
            if !are_apart(pair, |it| domain(it).min(), |it| domain(it).max()) {
                invariants.penalty(pair.concat(), move |values| overlap(pair, values));
            }
        }
    }
}

watching! { Rectangles { 0: NONE } }

impl Propagator for Rectangles {
    const RULE: &'static str = Separation::RULE;

    fn cost(&self) -> Cost {
        Cost::Never
    }

    fn propagate<S: Space>(&self, _: &mut S) -> Result<Status, Failure> {
        Ok(Status::Fixpoint)
    }
}

watching! { Separation { 0: BOUNDS } }

impl Propagator for Separation {
    const RULE: &'static str = "NO OVERLAP";

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate<S: Space>(&self, space: &mut S) -> Result<Status, Failure> {
        let pair = [self.0[0], self.0[1]];
        if are_apart(pair, |it| space.min(it), |it| space.max(it)) {
            return Ok(Status::Entailed);
        }
        let mut possible = ways(pair)
            .into_iter()
            .filter(|&[start, size, other]| space.min(start) + space.min(size) <= space.max(other));
        if let ([start, size, other], None) = (possible.next().ok_or(Failure)?, possible.next()) {
            space.at_least(other, space.min(start) + space.min(size))?;
            space.at_most(start, space.max(other) - space.min(size))?;
            space.at_most(size, space.max(other) - space.min(start))?;
        }
        Ok(Status::Unfinished)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::Case;

    #[test]
    fn matches_brute_force() {
        Case::over([0..=4, 1..=3, 0..=2, 0..=4, 2..=3, 0..=2])
            .check(|v| Rectangles([[v[0], v[1], v[2], v[1]], [v[3], v[4], v[5], v[4]]].into()));
        let positions = [0..=2, -1..=1, 0..=2, -1..=0, 0..=1, -1..=1];
        Case::over(positions.into_iter().chain([0..=2, 1..=2, 2..=2])).check(|v| {
            let fields = [[0, 6, 1, 7], [2, 7, 3, 7], [4, 8, 5, 6]];
            Rectangles(fields.map(|fields| fields.map(|at| v[at])).into())
        });
    }
}
