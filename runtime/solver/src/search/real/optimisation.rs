//! Global minimisation by best-first branch and bound.
//!
//! The lower bound is the least over the boxes that remain. The upper bound is the value at the
//! incumbent, a point that is proved to be a solution. So the true minimum lies between them.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::atomic::AtomicBool;

use super::cell::{Cell, enclose, overlap, simplest_point};
use super::objective::{ExactResult, LinearProgram, inline_definitions};
use super::pruner::Pruner;
use super::threads::run_round;
use super::{Answer, Interrupted, Proof, poll};
use crate::contract::node::NodeId;
use crate::contract::{Fast, Verdict};
use crate::linear::exact::Minimum;
use crate::model::real_expression::Expression;
use crate::model::{Outcome, Var};
use crate::number::Rational;
use crate::number::real::{Constant, Interval, Precision};
use crate::parameters::OptimumParameters;
use crate::store::Solver;

pub struct Optimum {
    /// Holds the greatest lower bound of the objective, if the constraints have any solution.
    pub value: Interval,
    /// A box around the best solution found, with all the adjacent boxes that may be as good.
    pub place: Answer,
    /// The minimum and the values of the variables of `place`, where they are known exactly.
    pub exact: Option<Minimum>,
}

impl Optimum {
    /// Narrows the solver to `place`, and propagates.
    pub fn impose(&self, solver: &mut Solver) -> Outcome {
        let values = self.exact.iter().flat_map(|exact| &exact.vertex);
        for (&(var, _), value) in self.place.intervals.iter().zip(values) {
            if solver.store().is_real(var) {
                solver.assign_real(var, Constant::fraction(value.clone()))?;
            }
        }
        self.place.impose(solver)
    }
}

/// An open box.
struct Candidate {
    /// The range of the objective.
    value: Fast,
    /// The box in two parts, or in one if it cannot be split.
    parts: Vec<Cell>,
}

impl Ord for Candidate {
    /// The order is reversed, so that a max-heap yields the least lower bound.
    fn cmp(&self, other: &Candidate) -> Ordering {
        let (a, b) = (other.value, self.value);
        a.lo().total_cmp(&b.lo()).then(a.hi.total_cmp(&b.hi))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Candidate) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Candidate) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

/// The state of branch and bound. Each thread has one of its own during a round.
struct Tree {
    candidates: BinaryHeap<Candidate>,
    unsplittable: Vec<Candidate>,
    /// How many boxes could not be split, or were split although their objective was narrow enough.
    /// Many such boxes mean that no solution can be proved near the minimum.
    narrow_boxes: usize,
    upper: f64,
    incumbent: Option<Cell>,
}

impl Tree {
    fn new(candidates: Vec<Candidate>, upper: f64) -> Tree {
        Tree {
            candidates: candidates.into(),
            unsplittable: Vec::new(),
            narrow_boxes: 0,
            upper,
            incumbent: None,
        }
    }

    fn merge(&mut self, other: Tree) {
        self.candidates.extend(other.candidates);
        self.unsplittable.extend(other.unsplittable);
        self.narrow_boxes += other.narrow_boxes;
        if other.upper < self.upper {
            (self.upper, self.incumbent) = (other.upper, other.incumbent);
        }
    }
}

/// A search for the minimum of an expression, under the constraints that its variables reach.
pub struct Optimisation {
    pruner: Pruner,
    objective: NodeId,
    precision: Precision,
    parameters: OptimumParameters,
    tree: Tree,
    examined: usize,
    /// The same problem as an exact linear program, until that has been tried.
    linear: Option<LinearProgram>,
    pub threads: usize,
}

impl Optimisation {
    pub fn new(solver: &Solver, objective: &Expression, precision: Precision) -> Optimisation {
        let (solver, objective) = inline_definitions(solver, objective);
        let vars: Vec<Var> = objective.variables().collect();
        let mut pruner = Pruner::reached_from(&solver, &vars, Some(&objective));
        let system = &mut pruner.system;
        system.dependent = (system.listed == 1 && vars.len() == 1).then_some(0);
        let mut search = Optimisation::of(pruner, precision, Tree::new(Vec::new(), f64::INFINITY));
        search.linear = LinearProgram::of(&search.pruner.system, solver.store(), &objective);
        search.examine(&search.pruner.system.start.clone());
        search
    }

    fn of(pruner: Pruner, precision: Precision, tree: Tree) -> Optimisation {
        Optimisation {
            objective: pruner.system.objective.expect("there is an objective"),
            parameters: pruner.system.parameters.optima,
            pruner,
            precision,
            tree,
            examined: 0,
            linear: None,
            threads: 1,
        }
    }

    fn is_done(&self) -> bool {
        let closes_gap = |lowest: &Candidate| self.is_narrow(lowest.value.lo, self.tree.upper);
        self.tree.narrow_boxes > self.parameters.max_narrow_boxes
            || self.tree.candidates.peek().is_none_or(closes_gap)
    }

    fn branch_on_lowest(&mut self) {
        if let Some(Candidate { value, parts }) = self.tree.candidates.pop() {
            self.tree.narrow_boxes += usize::from(self.is_narrow(value.lo, value.hi));
            parts.iter().for_each(|part| self.examine(part));
        }
    }

    /// Gives each thread `steps` of the lowest candidates, and lets it branch that many times.
    fn branch_on_threads(&mut self, steps: usize, interrupt: &AtomicBool) {
        let (precision, upper) = (self.precision, self.tree.upper);
        let lowest = std::iter::from_fn(|| self.tree.candidates.pop());
        let boxes = lowest.take(steps * self.threads).collect();
        let trees = run_round(&self.pruner.system, self.threads, boxes, |pruner, boxes| {
            let mut part = Optimisation::of(pruner, precision, Tree::new(boxes, upper));
            for _ in 0..steps {
                if part.is_done() || poll(interrupt).is_err() {
                    break;
                }
                part.branch_on_lowest();
            }
            part.tree
        });
        trees.into_iter().for_each(|tree| self.tree.merge(tree));
    }

    /// The minimum, or `None` if there is no solution. After an interruption it can be run again.
    pub fn run(&mut self, interrupt: &AtomicBool) -> Result<Option<Optimum>, Interrupted> {
        let budget = self.pruner.system.parameters.exact.optimisation_work;
        if let Some(program) = &self.linear
            && let Some(result) = program.solve(budget, interrupt)?
        {
            return Ok(self.exact_optimum(result, program.is_closed()));
        }
        self.linear = None;
        let is_parallel = self.threads > 1 && !self.pruner.system.needs_store;
        while !self.is_done() {
            poll(interrupt)?;
            let share = self.tree.candidates.len() / self.threads.max(1);
            if is_parallel && share >= self.parameters.min_round_boxes {
                self.branch_on_threads(share.min(self.parameters.max_round_boxes), interrupt);
            } else {
                self.branch_on_lowest();
            }
        }
        let mut open = std::mem::take(&mut self.tree.candidates).into_vec();
        open.append(&mut self.tree.unsplittable);
        open.retain(|candidate| candidate.value.lo <= self.tree.upper);
        open.sort_by(|a, b| b.cmp(a));
        let Some(range) = open.iter().map(|each| each.value).reduce(Fast::hull) else {
            return Ok(None);
        };
        let value = Interval::of(range.lo, range.hi.min(self.tree.upper));
        let place = self.locate(open.into_iter().flat_map(|each| each.parts).collect());
        Ok(Some(self.optimum(value, place, None)))
    }

    /// The incumbent, also of an interrupted search. Its `value` reaches from the proved lower
    /// bound to the objective of that solution.
    pub fn best_so_far(&self) -> Option<Optimum> {
        let (tree, upper) = (&self.tree, self.tree.upper);
        let open = tree.candidates.iter().chain(&tree.unsplittable);
        let lower = open.map(|each| each.value.lo).fold(upper, f64::min);
        Some(self.optimum(Interval::new(lower, upper)?, tree.incumbent.clone()?, None))
    }

    fn optimum(&self, value: Interval, place: Cell, exact: Option<Minimum>) -> Optimum {
        Optimum {
            value,
            place: Answer::new(&self.pruner.system.vars, place, Proof::Unknown),
            exact,
        }
    }

    /// A minimum that may not be attained gets a margin, so that its box still holds solutions.
    fn exact_optimum(&self, result: ExactResult, is_attained: bool) -> Option<Optimum> {
        let enclosure = |value: &Rational| {
            let x = Constant::fraction(value.clone()).enclosure();
            let margin = 0.01 * self.precision.tolerance(x, 1.0);
            if is_attained { x } else { x.widened(margin) }
        };
        match result {
            ExactResult::Infeasible => None,
            ExactResult::Unbounded => {
                let value = Interval::of(f64::NEG_INFINITY, f64::MIN);
                Some(self.optimum(value, self.pruner.system.start.clone(), None))
            }
            ExactResult::Minimum(found) => {
                let place = found.vertex.iter().map(enclosure).collect();
                Some(self.optimum(enclosure(&found.value), place, is_attained.then_some(found)))
            }
        }
    }

    fn is_narrow(&self, lower: f64, upper: f64) -> bool {
        lower >= upper
            || Interval::new(lower, upper).is_some_and(|gap| self.precision.is_met_by(gap))
    }

    /// Contracts a box, makes it a candidate, and looks in it for a better incumbent.
    fn examine(&mut self, cell: &[Interval]) {
        if self.prune(cell).is_none() {
            return;
        }
        let value = self.pruner.values[self.objective.index()];
        if let Some(parts) = self.split().map(Vec::from) {
            self.tree.candidates.push(Candidate { value, parts });
        } else {
            let parts = vec![self.pruner.cell()];
            self.tree.unsplittable.push(Candidate { value, parts });
            self.tree.narrow_boxes += 1;
        }
        let before = self.tree.upper;
        // A round number is often the exact optimum, and can be checked where Newton's method
        // fails.
        self.try_point(simplest_point(&self.pruner.cell()));
        if let Some(solution) = self.pruner.find_solution()
            && let Some(value) = self.improvement(&solution)
        {
            (self.tree.upper, self.tree.incumbent) = (value, Some(solution));
        }
        self.examined += 1;
        if self.tree.upper < before {
            self.search_locally(&self.tree.incumbent.clone().unwrap_or_default());
        } else if (self.examined).is_multiple_of(self.parameters.boxes_per_local_search) {
            self.search_locally(cell);
        }
    }

    /// Tries the local minimum that descent from a box reaches, unless there are equations to meet.
    fn search_locally(&mut self, start: &[Interval]) {
        let system = &self.pruner.system;
        let bounds = system.declared.iter().zip(&system.start);
        let bounds: Option<Cell> = bounds.map(|(inner, &x)| (*inner)?.meet(x)).collect();
        if let Some(bounds) = bounds.filter(|_| self.pruner.equations().is_empty())
            && let Some(point) = self.pruner.local_minimum(start, &bounds)
        {
            self.try_point(point);
        }
    }

    /// Makes a point the incumbent, if it is a solution and lowers the upper bound.
    fn try_point(&mut self, point: Cell) {
        let mut kinds = point.iter().zip(&self.pruner.system.graph.integral);
        if kinds.all(|(x, &is_integer)| !is_integer || x.lo.fract() == 0.0)
            && let Some(value) = self.improvement(&point)
            && self.pruner.verdict_at(&point) == Verdict::Satisfied
        {
            (self.tree.upper, self.tree.incumbent) = (value, Some(point));
        }
    }

    /// The upper bound that a solution in `cell` would give, if that is better than the present
    /// one.
    fn improvement(&self, cell: &[Interval]) -> Option<f64> {
        let mut values = cell.to_vec();
        self.pruner.system.graph.evaluate(&mut values, &[]);
        Some(values.get(self.objective.index())?.hi).filter(|&value| value < self.tree.upper)
    }

    fn prune(&mut self, cell: &[Interval]) -> Option<()> {
        self.pruner.start(cell)?;
        let cutoff = Fast::new(f64::NEG_INFINITY, self.tree.upper)?;
        self.pruner.narrow([(self.objective, cutoff)])?;
        self.pruner.test_asymptotes()?;
        self.pruner.apply_newton()?;
        let has_squares = self.pruner.bound_squares(self.objective)?;
        if let Some(point) = self.pruner.bound_by_convexity()? {
            self.try_point(point);
        }
        self.pruner.shave()?;
        // For unconstrained least squares, the linear relaxation is weaker than `bound_squares`.
        if !has_squares || !self.pruner.system.constraints.is_empty() {
            self.pruner.bound_linearly(self.objective)?;
        }
        self.pruner.apply_newton()?;
        self.pruner.bound_by_lagrangian()?;
        self.pruner.test_monotonicity()
    }

    /// Splits an unknown that is wider than its rounding errors, and the dependent one last.
    fn split(&self) -> Option<[Cell; 2]> {
        let is_wide = |x: Fast| x.width() > 1e-13 * x.mignitude().max(1e-100);
        let dependent = self.pruner.system.dependent;
        (self.pruner)
            .split(|unknown, x| is_wide(x) && Some(unknown) != dependent)
            .or_else(|| self.pruner.split(|_, x| is_wide(x)))
    }

    /// Splits the remaining boxes further, and returns the hull of those near the incumbent.
    /// Pruning can leave gaps between those boxes, and the incumbent need not be in any of them.
    fn locate(&mut self, mut wide: VecDeque<Cell>) -> Cell {
        let mut hull = (self.tree.incumbent.clone()).unwrap_or_else(|| wide[0].clone());
        let (mut cells, precision) = (Vec::new(), self.precision);
        // Near a smooth minimum the value changes with the square of the distance.
        let is_located = |x: Interval| x.width() <= precision.tolerance(x, 1.0).sqrt().min(0.5);
        for _ in 0..self.parameters.locating_boxes {
            let Some(cell) = wide.pop_front() else { break };
            if self.prune(&cell).is_some() {
                let is_narrow = self.pruner.cell().into_iter().all(is_located);
                match self.split().filter(|_| !is_narrow) {
                    Some(parts) => wide.extend(parts),
                    None => cells.push(self.pruner.cell()),
                }
            }
        }
        cells.extend(wide);
        let distance = |cell: &Cell| {
            let gaps = cell.iter().zip(&hull).map(|(&x, &y)| (x - y).mignitude());
            gaps.fold(0.0, f64::max)
        };
        let is_nearer = |a: &&Cell, b: &&Cell| distance(a).total_cmp(&distance(b));
        if let Some(nearest) = cells.iter().min_by(is_nearer) {
            enclose(&mut hull, nearest);
        }
        let system = &self.pruner.system;
        let scale = |(x, start): (&Interval, &Interval)| {
            x.mignitude().min(1e300).max(start.width().min(1.0))
        };
        let scales: Vec<f64> = hull.iter().zip(&system.start).map(scale).collect();
        let gap = |unknown: usize| self.parameters.merging_gap * scales[unknown];
        loop {
            let count = cells.len();
            cells.retain(|cell| {
                let is_adjacent = overlap(&system.widened(&hull, gap), cell);
                if is_adjacent {
                    enclose(&mut hull, cell);
                }
                !is_adjacent
            });
            if cells.len() == count {
                return hull;
            }
        }
    }
}
