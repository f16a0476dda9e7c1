//! Global minimisation by best-first branch and bound.
//!
//! The lower bound is the least over the boxes that remain. The upper bound is the value at a point
//! that is proved to be a solution, so the true minimum lies between them.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::atomic::AtomicBool;

use super::objective::{Exactly, LinearProgram, inline_definitions};
use super::proof::overlap;
use super::pruner::{Cell, Pruner, on_threads};
use super::system::System;
use super::{Answer, Interrupted, Proof, poll};
use crate::contract::contraction::Fast;
use crate::contract::graph::Verdict;
use crate::contract::node::NodeId;
use crate::linear::exact::Minimum;
use crate::model::real_expression::Expression;
use crate::model::{Outcome, Var};
use crate::number::Rational;
use crate::number::real::{Constant, Interval, Precision};
use crate::store::{Solver, Store};

/// Where no solution can be proved, the search gives up after so many boxes that were already as
/// narrow in the objective as it was asked to get.
const MOST_FRUITLESS: usize = 5000;
/// The boxes spent on narrowing the place of the minimum, once its value is known.
const LOCATING_BOXES: usize = 2000;
/// Boxes around a minimum count as one place across gaps of this share of their size.
const NEARBY: f64 = 0.01;
/// Besides after each better solution, a local descent starts from one box in so many.
const BOXES_PER_DESCENT: usize = 128;
/// The boxes that a thread refines between two exchanges of the bound.
const SHORTEST_ROUND: usize = 16;
const LONGEST_ROUND: usize = 256;

pub struct Optimum {
    /// Holds the greatest lower bound of the objective, if the constraints have any solution.
    pub value: Interval,
    /// A box around the best solution found, with all the touching boxes that may be as good.
    pub place: Answer,
    /// The value and those of the place's variables, where they are known exactly.
    pub exact: Option<Minimum>,
}

impl Optimum {
    /// Narrows the solver to the place, and propagates.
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

struct Candidate {
    value: Fast,
    /// The box in two parts, or in one if it cannot be split.
    parts: Vec<Cell>,
}

impl Ord for Candidate {
    /// The heap yields its greatest entry, which is to be the lowest.
    fn cmp(&self, other: &Candidate) -> Ordering {
        other
            .value
            .lo()
            .total_cmp(&self.value.lo())
            .then(other.value.hi.total_cmp(&self.value.hi))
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

/// A search for the minimum of an expression, under the constraints that its variables reach.
pub struct Optimisation {
    pruner: Pruner,
    objective: NodeId,
    /// The unknown that is the whole objective, up to sign. It follows from the others.
    dependent: Option<usize>,
    precision: Precision,
    candidates: BinaryHeap<Candidate>,
    /// The candidates that cannot be split.
    stuck: Vec<Candidate>,
    fruitless: usize,
    examined: usize,
    upper: f64,
    best: Option<Cell>,
    /// The same problem, where it is linear and has not been tried as such.
    linear: Option<LinearProgram>,
    pub threads: usize,
}

impl Optimisation {
    pub fn new(store: &Store, objective: &Expression, precision: Precision) -> Optimisation {
        let (store, objective) = inline_definitions(store, objective);
        let vars: Vec<Var> = objective.variables().collect();
        let system = System::reached_from(&store, &vars, Some(&objective));
        let (start, dependent) = (system.start.clone(), system.listed == 1 && vars.len() == 1);
        let linear = LinearProgram::of(&system, &store, &objective);
        let pruner = Pruner::new(system, &store);
        let mut search = Optimisation::of(pruner, dependent.then_some(0), precision, f64::INFINITY);
        search.linear = linear;
        search.examine(&start);
        search
    }

    fn of(pruner: Pruner, dependent: Option<usize>, precision: Precision, upper: f64) -> Self {
        Optimisation {
            objective: pruner
                .system
                .objective
                .expect("the system was given an objective"),
            dependent,
            pruner,
            precision,
            candidates: BinaryHeap::new(),
            stuck: Vec::new(),
            fruitless: 0,
            examined: 0,
            upper,
            best: None,
            linear: None,
            threads: 1,
        }
    }

    fn is_done(&self) -> bool {
        self.fruitless > MOST_FRUITLESS
            || self
                .candidates
                .peek()
                .is_none_or(|lowest| self.is_narrow(lowest.value.lo, self.upper))
    }

    fn refine_lowest(&mut self) {
        if let Some(Candidate { value, parts }) = self.candidates.pop() {
            self.fruitless += usize::from(self.is_narrow(value.lo, value.hi));
            parts.iter().for_each(|part| self.examine(part));
        }
    }

    /// Deals the lowest candidates out to threads, and gathers what is left and the best bound.
    fn refine_on_threads(&mut self, interrupt: &AtomicBool) {
        let steps = (self.candidates.len() / self.threads).min(LONGEST_ROUND);
        let mut hands: Vec<_> = (0..self.threads).map(|_| BinaryHeap::new()).collect();
        for turn in 0..steps * self.threads {
            hands[turn % self.threads].extend(self.candidates.pop());
        }
        let Optimisation {
            dependent,
            precision,
            upper,
            ..
        } = *self;
        let results = on_threads(&self.pruner.system, hands, |pruner, candidates| {
            let mut part = Optimisation {
                candidates,
                ..Optimisation::of(pruner, dependent, precision, upper)
            };
            for _ in 0..steps {
                if part.is_done() || poll(interrupt).is_err() {
                    break;
                }
                part.refine_lowest();
            }
            (
                part.candidates,
                part.stuck,
                part.fruitless,
                part.upper,
                part.best,
            )
        });
        for (candidates, stuck, fruitless, upper, best) in results {
            self.candidates.extend(candidates);
            self.stuck.extend(stuck);
            self.fruitless += fruitless;
            if upper < self.upper {
                (self.upper, self.best) = (upper, best);
            }
        }
    }

    /// The minimum, or `None` if there is no solution. After an interruption it can be run again.
    pub fn run(&mut self, interrupt: &AtomicBool) -> Result<Option<Optimum>, Interrupted> {
        if let Some(program) = &self.linear
            && let Some(result) = program.solve(interrupt)?
        {
            return Ok(self.exact_optimum(result, program.is_closed()));
        }
        self.linear = None;
        let may_share = self.threads > 1 && !self.pruner.system.has_integer_side;
        while !self.is_done() {
            poll(interrupt)?;
            if may_share && self.candidates.len() >= SHORTEST_ROUND * self.threads {
                self.refine_on_threads(interrupt);
            } else {
                self.refine_lowest();
            }
        }
        let upper = self.upper;
        let mut left = std::mem::take(&mut self.candidates).into_vec();
        left.append(&mut self.stuck);
        left.retain(|candidate| candidate.value.lo <= upper);
        left.sort_by(|a, b| b.cmp(a));
        let value = left
            .iter()
            .map(|candidate| candidate.value)
            .reduce(Fast::hull);
        let Some(value) = value.map(|value| Interval::of(value.lo, value.hi.min(upper))) else {
            return Ok(None);
        };
        let place = self.locate(
            left.into_iter()
                .flat_map(|candidate| candidate.parts)
                .collect(),
        );
        Ok(Some(self.optimum(value, place, None)))
    }

    /// The best solution of a search that was interrupted. Its `value` reaches from the bound that
    /// is proved to the objective of that solution.
    pub fn best_so_far(&self) -> Option<Optimum> {
        let open = self.candidates.iter().chain(&self.stuck);
        let lower = open
            .map(|candidate| candidate.value.lo)
            .fold(self.upper, f64::min);
        Some(self.optimum(Interval::new(lower, self.upper)?, self.best.clone()?, None))
    }

    fn optimum(&self, value: Interval, place: Cell, exact: Option<Minimum>) -> Optimum {
        let intervals = self.pruner.system.vars.iter().copied().zip(place).collect();
        Optimum {
            value,
            place: Answer {
                intervals,
                proof: Proof::Unknown,
            },
            exact,
        }
    }

    /// A minimum that may not be reached gets a margin, so that solutions remain beside it.
    fn exact_optimum(&self, result: Exactly, is_reached: bool) -> Option<Optimum> {
        let enclosure = |value: &Rational| {
            let x = Constant::fraction(value.clone()).enclosure();
            if is_reached {
                x
            } else {
                x.widened(0.01 * self.precision.tolerance(x, 1.0))
            }
        };
        match result {
            Exactly::Infeasible => None,
            Exactly::Unbounded => {
                let value = Interval::of(f64::NEG_INFINITY, f64::MIN);
                Some(self.optimum(value, self.pruner.system.start.clone(), None))
            }
            Exactly::Minimum(found) => {
                let (value, place) = (
                    enclosure(&found.value),
                    found.vertex.iter().map(enclosure).collect(),
                );
                Some(self.optimum(value, place, is_reached.then_some(found)))
            }
        }
    }

    fn is_narrow(&self, lower: f64, upper: f64) -> bool {
        lower >= upper
            || Interval::new(lower, upper).is_some_and(|gap| self.precision.is_met_by(gap))
    }

    fn examine(&mut self, cell: &[Interval]) {
        if self.prune(cell).is_none() {
            return;
        }
        let value = self.pruner.values[self.objective.index()];
        match self.split() {
            Some(parts) => self.candidates.push(Candidate {
                value,
                parts: parts.into(),
            }),
            None => {
                self.fruitless += 1;
                self.stuck.push(Candidate {
                    value,
                    parts: vec![self.pruner.cell()],
                });
            }
        }
        // A round number is often the very optimum, and can be checked where Newton's method fails.
        let round: Cell = self
            .pruner
            .unknowns()
            .iter()
            .map(|x| Interval::point(x.simplest()))
            .collect();
        let before = self.upper;
        self.offer(round);
        if let Some(solution) = self.pruner.find_solution(self.dependent)
            && let Some(value) = self.improvement(&solution)
        {
            (self.upper, self.best) = (value, Some(solution));
        }
        self.examined += 1;
        if self.upper < before {
            self.polish(self.best.clone().unwrap_or_default());
        } else if self.examined.is_multiple_of(BOXES_PER_DESCENT) {
            self.polish(cell.to_vec());
        }
    }

    /// Tries the local minimum that lies downhill of a box, where no equation stands in the way.
    fn polish(&mut self, start: Cell) {
        let Pruner {
            system,
            tangents,
            values,
            ..
        } = &self.pruner;
        let bounds: Option<Cell> = system
            .declared
            .iter()
            .zip(&system.start)
            .map(|(inner, &x)| (*inner)?.meet(x))
            .collect();
        if let Some(bounds) =
            bounds.filter(|_| tangents.equations(&system.graph, values).is_empty())
            && let Some(point) = self.pruner.local_minimum(&start, &bounds)
        {
            self.offer(point);
        }
    }

    /// Takes a point as the best so far, if it is that and a solution.
    fn offer(&mut self, point: Cell) {
        let mut kinds = point.iter().zip(&self.pruner.system.graph.integral);
        if kinds.all(|(x, &is_integer)| !is_integer || x.lo.fract() == 0.0)
            && let Some(value) = self.improvement(&point)
            && self.pruner.verdict_at(&point) == Verdict::Satisfied
        {
            (self.upper, self.best) = (value, Some(point));
        }
    }

    /// The upper bound that a solution in `cell` would give, if that is better than the present one.
    fn improvement(&self, cell: &[Interval]) -> Option<f64> {
        let mut values = cell.to_vec();
        self.pruner.system.graph.evaluate(&mut values, &[]);
        Some(values.get(self.objective.index())?.hi).filter(|&value| value < self.upper)
    }

    fn prune(&mut self, cell: &[Interval]) -> Option<()> {
        self.pruner.enter(cell)?;
        self.pruner
            .narrow([(self.objective, Fast::new(f64::NEG_INFINITY, self.upper)?)])?;
        self.pruner.check_growth()?;
        self.pruner.converge()?;
        let is_fit =
            self.pruner.bound_squares(self.objective)? && self.pruner.system.constraints.is_empty();
        if let Some(point) = self.pruner.bound_by_convexity()? {
            self.offer(point);
        }
        self.pruner.shave()?;
        // Tangents fit the errors of a fit less well than their own contractor does.
        if !is_fit {
            self.pruner.bound_linearly(self.objective)?;
        }
        self.pruner.converge()?;
        self.pruner.relax()?;
        self.pruner.descend()
    }

    fn split(&self) -> Option<[Cell; 2]> {
        let is_wide = |x: Fast| x.width() > 1e-13 * x.mignitude().max(1e-100);
        let is_defined = self.pruner.system.vars.len() > 1;
        let independent =
            |unknown, x| is_wide(x) && !(is_defined && Some(unknown) == self.dependent);
        self.pruner
            .split(independent)
            .or_else(|| self.pruner.split(|_, x| is_wide(x)))
    }

    /// Refines the boxes that remain, and takes the hull of those near the best solution.
    /// Pruning can leave gaps between them, and the best solution need not be in any.
    fn locate(&mut self, mut wide: VecDeque<Cell>) -> Cell {
        let mut hull = self.best.clone().unwrap_or_else(|| wide[0].clone());
        let mut cells = Vec::new();
        // Near a smooth minimum the value changes with the square of the distance.
        let precision = self.precision;
        let is_located = |x: Interval| x.width() <= precision.tolerance(x, 1.0).sqrt().min(0.5);
        for _ in 0..LOCATING_BOXES {
            let Some(cell) = wide.pop_front() else { break };
            if self.prune(&cell).is_some() {
                let is_narrow = self.pruner.cell().iter().all(|&x| is_located(x));
                match self.split().filter(|_| !is_narrow) {
                    Some(parts) => wide.extend(parts),
                    None => cells.push(self.pruner.cell()),
                }
            }
        }
        cells.extend(wide);
        let distance = |cell: &&Cell| {
            cell.iter()
                .zip(&hull)
                .map(|(&x, &best)| (x - best).mignitude())
                .fold(0.0, f64::max)
        };
        if let Some(nearest) = cells
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        {
            hull = hull
                .iter()
                .zip(nearest)
                .map(|(best, &x)| best.hull(x))
                .collect();
        }
        let scales = self.pruner.system.start.iter().map(|x| x.width().min(1.0));
        let gaps: Vec<f64> = hull
            .iter()
            .zip(scales)
            .map(|(x, scale)| NEARBY * x.mignitude().min(1e300).max(scale))
            .collect();
        let integral = &self.pruner.system.graph.integral;
        loop {
            let count = cells.len();
            cells.retain(|cell| {
                let around = |((x, &gap), &is_integer): ((&Interval, &f64), &bool)| {
                    x.widened(if is_integer { 0.0 } else { gap })
                };
                let touches = overlap(
                    &Cell::from_iter(hull.iter().zip(&gaps).zip(integral).map(around)),
                    cell,
                );
                if touches {
                    hull.iter_mut()
                        .zip(cell)
                        .for_each(|(hull, &x)| *hull = hull.hull(x));
                }
                !touches
            });
            if cells.len() == count {
                return hull;
            }
        }
    }
}
