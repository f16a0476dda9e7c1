//! Depth-first search with branch and bound, the same in either representation.
//!
//! Every choice splits a domain at a pivot: first the values up to it in the order of the search,
//! then those after it. An optimum is such a pivot too, which is how the worse solutions follow.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicBool, Ordering};

use super::workspace::Workspace;
use super::{Branching, Direction, Order, SearchError, Selection, Statistics, Strategy};
use crate::interval::Interval;
use crate::number::Number;
use crate::space::{Outcome, Space};
use crate::{Int, Store, Var};

/// Why the search stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    Solution,
    Exhausted,
    /// See [`Workspace::is_outgrown`].
    Outgrown,
}

/// What is left to do at a saved state.
enum Frame {
    /// The values of `vars[position]` after `pivot`.
    Values { position: usize, pivot: Int, first_unfixed: usize },
    /// Branch and bound on this objective began here. Its best solutions are yet to be given.
    Best { objective: usize },
    /// The solutions that are worse than `optimum`.
    Worse { objective: usize, optimum: Int },
}

#[derive(Clone, Copy)]
enum Step {
    /// Find the optimum of this objective, given the values of those before it.
    Optimise(usize),
    Branch,
    Backtrack,
}

/// The best solution so far.
struct Incumbent {
    cost: Int,
    values: Vec<Int>,
}

pub(super) struct Tree {
    vars: Vec<Var>,
    /// The degree of each variable, where the selection needs it.
    degrees: Vec<usize>,
    strategy: Strategy,
    frames: Vec<Frame>,
    step: Step,
    /// The variables before this position are fixed.
    first_unfixed: usize,
    /// The objective under branch and bound. While there is one, solutions are not answers.
    optimising: Option<usize>,
    incumbent: Option<Incumbent>,
    pub statistics: Statistics,
}

/// The values that come no later than `pivot`.
#[inline]
fn up_to<N: Number>(pivot: N, order: Order) -> Interval<N> {
    match order {
        Order::Up => Interval::new(-N::infinity(), pivot),
        Order::Down => Interval::new(pivot, N::infinity()),
    }
}

/// The values that come at least `gap` later than `pivot`.
#[inline]
fn from<N: Number>(pivot: &Int, gap: i64, order: Order) -> Interval<N> {
    match order {
        Order::Up => Interval::new(N::from_int(pivot).plus(gap), N::infinity()),
        Order::Down => Interval::new(-N::infinity(), N::from_int(pivot).plus(-gap)),
    }
}

impl Tree {
    pub fn new(store: &Store, vars: Vec<Var>, strategy: Strategy) -> Tree {
        let ranked = strategy.selection == Selection::FirstFailConstrained;
        Tree {
            degrees: vars.iter().filter(|_| ranked).map(|&var| store.degree(var)).collect(),
            vars,
            strategy,
            frames: Vec::new(),
            step: Step::Optimise(0),
            first_unfixed: 0,
            optimising: None,
            incumbent: None,
            statistics: Statistics::default(),
        }
    }

    /// The variables to label, and the objectives.
    pub fn roots(&mut self) -> impl Iterator<Item = &mut Var> {
        let objectives = self.strategy.objectives.iter_mut().map(|objective| &mut objective.var);
        self.vars.iter_mut().chain(objectives)
    }

    pub fn abandon(&mut self) {
        self.frames.clear();
        self.step = Step::Backtrack;
    }

    pub fn is_exhausted(&self) -> bool {
        self.frames.is_empty() && matches!(self.step, Step::Backtrack)
    }

    /// Goes on from where it last stopped.
    pub fn explore<W: Workspace>(
        &mut self,
        work: &mut W,
        interrupt: &AtomicBool,
    ) -> Result<Stop, SearchError> {
        loop {
            if interrupt.load(Ordering::Relaxed) {
                return Err(SearchError::Interrupted);
            }
            let outcome = match self.step {
                Step::Branch if work.is_outgrown() => return Ok(Stop::Outgrown),
                Step::Branch => match self.select(work.space()) {
                    Some(position) => self.branch(work, position),
                    None => {
                        self.step = Step::Backtrack;
                        let Some(objective) = self.optimising else { return Ok(Stop::Solution) };
                        self.improve(work.space(), objective)?;
                        continue;
                    }
                },
                Step::Optimise(objective) => {
                    self.optimise(work, objective);
                    continue;
                }
                Step::Backtrack => {
                    let Some(frame) = self.frames.pop() else { return Ok(Stop::Exhausted) };
                    work.backtrack();
                    self.resume(work, frame)
                }
            };
            if outcome.is_err() {
                self.statistics.failures += 1;
                self.step = Step::Backtrack;
            }
        }
    }

    /// The position of the variable to branch on, unless all are fixed.
    #[inline]
    fn select<S: Space>(&mut self, space: &S) -> Option<usize> {
        while space.is_fixed(*self.vars.get(self.first_unfixed)?) {
            self.first_unfixed += 1;
        }
        Some(match self.strategy.selection {
            Selection::Leftmost => self.first_unfixed,
            Selection::FirstFail => self.least(space, Some(2.into()), |_, var| space.size(var)),
            Selection::FirstFailConstrained => self.least(space, None, |position, var| {
                (space.size(var), Reverse(self.degrees[position]))
            }),
            Selection::Min => self.least(space, None, |_, var| space.min(var)),
            Selection::Max => self.least(space, None, |_, var| Reverse(space.max(var))),
        })
    }

    /// The position of the first unfixed variable with the least key. No key is below `floor`.
    #[inline]
    fn least<S: Space, K: Ord>(
        &self,
        space: &S,
        floor: Option<K>,
        key: impl Fn(usize, Var) -> K,
    ) -> usize {
        let first = self.first_unfixed;
        let mut best = (first, key(first, self.vars[first]));
        for (position, &var) in self.vars.iter().enumerate().skip(first + 1) {
            if floor.as_ref() == Some(&best.1) {
                break;
            } else if !space.is_fixed(var) {
                let key = key(position, var);
                if key < best.1 {
                    best = (position, key);
                }
            }
        }
        best.0
    }

    #[inline]
    fn branch<W: Workspace>(&mut self, work: &mut W, position: usize) -> Outcome {
        let Interval { min, max } = work.space().bounds(self.vars[position]);
        let pivot = match (self.strategy.branching, self.strategy.order) {
            (Branching::Bisect, order) => {
                let middle = (min + max.clone()).truncated_div(&2.into()).min(max.plus(-1));
                middle.plus(i64::from(order == Order::Down))
            }
            (_, Order::Up) => min,
            (_, Order::Down) => max,
        };
        self.split(work, position, pivot)
    }

    /// Takes the values up to `pivot`, and leaves a frame for the rest.
    #[inline]
    fn split<W: Workspace>(
        &mut self,
        work: &mut W,
        position: usize,
        pivot: <W::Space as Space>::Int,
    ) -> Outcome {
        let first_unfixed = self.first_unfixed;
        self.push(work, Frame::Values { position, pivot: pivot.to_int(), first_unfixed });
        self.visit(work, self.vars[position], up_to(pivot, self.strategy.order))
    }

    #[inline]
    fn push(&mut self, work: &mut impl Workspace, frame: Frame) {
        work.save();
        self.frames.push(frame);
    }

    /// Moves to the node where `var` lies within `bounds`.
    #[inline]
    fn visit<W: Workspace>(
        &mut self,
        work: &mut W,
        var: Var,
        bounds: Interval<<W::Space as Space>::Int>,
    ) -> Outcome {
        self.statistics.nodes += 1;
        work.decide(var, bounds)?;
        work.propagate()
    }

    #[inline]
    fn resume(&mut self, work: &mut impl Workspace, frame: Frame) -> Outcome {
        match frame {
            Frame::Values { position, pivot, first_unfixed } => {
                (self.step, self.first_unfixed) = (Step::Branch, first_unfixed);
                if let (Some(objective), Some(incumbent)) = (self.optimising, &self.incumbent) {
                    let (var, order) = self.objective(objective);
                    work.decide(var, from(&incumbent.cost, 1, order.reversed()))?;
                }
                let var = self.vars[position];
                self.visit(work, var, from(&pivot, 1, self.strategy.order))?;
                if self.strategy.branching == Branching::Enum && !work.space().is_fixed(var) {
                    return self.branch(work, position);
                }
                Ok(())
            }
            Frame::Best { objective } => {
                self.optimising = None;
                self.incumbent.take().map_or(Ok(()), |best| self.settle(work, objective, best))
            }
            Frame::Worse { objective, optimum } => {
                self.step = Step::Optimise(objective);
                let (var, order) = self.objective(objective);
                self.visit(work, var, from(&optimum, 1, order))
            }
        }
    }

    /// An objective's variable, and the order of its values from best to worst.
    fn objective(&self, index: usize) -> (Var, Order) {
        let objective = self.strategy.objectives[index];
        match objective.direction {
            Direction::Minimize => (objective.var, Order::Up),
            Direction::Maximize => (objective.var, Order::Down),
        }
    }

    /// Starts branch and bound on the first open objective from `first` on, or else enumeration.
    fn optimise(&mut self, work: &mut impl Workspace, first: usize) {
        (self.step, self.first_unfixed) = (Step::Branch, 0);
        self.optimising = (first..self.strategy.objectives.len())
            .find(|&objective| !work.space().is_fixed(self.objective(objective).0));
        if let Some(objective) = self.optimising {
            self.push(work, Frame::Best { objective });
        }
    }

    fn improve(&mut self, space: &impl Space, objective: usize) -> Result<(), SearchError> {
        let var = self.objective(objective).0;
        let cost = space.value(var).ok_or(SearchError::UnfixedObjective(objective))?.to_int();
        let values = self.vars.iter().map(|&var| space.min(var).to_int()).collect();
        self.incumbent = Some(Incumbent { cost, values });
        Ok(())
    }

    /// Fixes an objective at the optimum that branch and bound has proved.
    fn settle(&mut self, work: &mut impl Workspace, objective: usize, best: Incumbent) -> Outcome {
        let (var, order) = self.objective(objective);
        self.visit(work, var, from(&best.cost, 0, order))?;
        if !work.space().is_fixed(var) {
            self.push(work, Frame::Worse { objective, optimum: best.cost.clone() });
            self.visit(work, var, up_to(Number::from_int(&best.cost), order))?;
        }
        self.step = Step::Optimise(objective + 1);
        let is_last = objective + 1 == self.strategy.objectives.len();
        if is_last && self.strategy.selection == Selection::Leftmost {
            self.retrace(work, &best.values)?;
        }
        Ok(())
    }

    /// Goes straight to the incumbent. Leftmost selection meets solutions in lexicographic order,
    /// whatever is pruned, so no optimal solution comes before that one.
    fn retrace(&mut self, work: &mut impl Workspace, values: &[Int]) -> Outcome {
        for (position, value) in values.iter().enumerate() {
            self.first_unfixed = position;
            let var = self.vars[position];
            self.visit(work, var, from(value, 0, self.strategy.order))?;
            if !work.space().is_fixed(var) {
                self.split(work, position, Number::from_int(value))?;
            }
        }
        Ok(())
    }
}
