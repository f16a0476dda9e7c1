//! Finds a point that meets the float constraints, once the integers have their values.
//!
//! The interval solver narrows boxes, but a box may hold no solution, and its centre need not be
//! one. So a dive gives values to the variables that the equations leave free, one at a time with
//! propagation, and solves for the others. The point is then checked against every constraint. A
//! dive that fails proves nothing: only propagation and the interval search refute.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;
use tauten_solver::exact::Side;
use tauten_solver::real::{Constant, Interrupted, Interval, Operator, Roots};
use tauten_solver::{Failure, Outcome, Solver, Store, Var};

use super::PRECISION;
use super::constraint::{FloatFunction, Operand, Statement};
use super::matching::unmatched;
use crate::instance::Instance;
use crate::model::Kind;

/// A printed point may miss an equation or a weak inequality by this share of its largest term.
const TOLERANCE: f64 = 1e-9;
/// The same for a point that is guessed in a wide box, which may be off only by rounding.
const GUESS_TOLERANCE: f64 = 1e-14;
/// An interval counts as one value when its width is at most this share of its magnitude.
const NARROW_SHARE: f64 = 1e-13;
/// Below this magnitude floats lose their digits, and any interval counts as one value.
const UNDERFLOW: f64 = 1e-290;

/// The boxes that get a dive before the interval search starts, and in each box that it gives.
const FIRST_BOXES: usize = 48;
const BOXES_PER_ANSWER: usize = 500;
/// A dive tries so many values for a variable, and so many roots of the equations that remain.
const VALUES_PER_VARIABLE: usize = 64;
const ROOTS_PER_DIVE: usize = 8;

/// The value of each float variable.
pub(crate) type Point = FxHashMap<Var, f64>;

pub(super) enum Finding {
    Point(Point),
    /// There is no solution in the reals.
    Refuted,
    Undecided,
}

pub(super) struct PointSearch<'s, 'm> {
    pub instance: &'s mut Instance<'m>,
    pub interrupt: &'s AtomicBool,
    /// Each float and its declared bounds. The model's own come before those that MiniZinc made up.
    floats: Vec<(Var, Option<(f64, f64)>)>,
    /// The function and the operand of each variable that is the result of one.
    definitions: FxHashMap<Var, (FloatFunction, Var)>,
    random: fastrand::Rng,
}

pub(super) fn is_narrow(x: Interval) -> bool {
    x.is_bounded() && (x.width() <= NARROW_SHARE * x.magnitude() || x.magnitude() < UNDERFLOW)
}

/// The number with the fewest digits from `low` to `high`, which are finite.
fn shortest_decimal(low: f64, high: f64) -> f64 {
    let middle = (low / 2.0 + high / 2.0).clamp(low, high);
    let rounded = (0..16).filter_map(|digits| format!("{middle:.digits$e}").parse().ok());
    let mut candidates = [0.0].into_iter().chain(rounded);
    candidates
        .find(|number| (low..=high).contains(number))
        .unwrap_or(middle)
}

/// A short number about `share` of the way through the part of `x` that is near zero.
fn inside(x: Interval, share: f64) -> f64 {
    let reach = (10.0 * x.mignitude().max(1.0))
        .min(f64::MAX / 2.0)
        .max(x.mignitude());
    let (low, high) = (x.lo().max(-reach), x.hi().min(reach));
    let at = |share: f64| (low + share * (high - low)).clamp(low, high);
    shortest_decimal(at(share - 0.1), at(share + 0.1))
}

impl<'s, 'm> PointSearch<'s, 'm> {
    pub fn new(instance: &'s mut Instance<'m>, interrupt: &'s AtomicBool) -> Self {
        let mut floats = Vec::new();
        for is_auxiliary in [false, true] {
            for (variable, &var) in instance.model.variables.iter().zip(&instance.vars) {
                if let Kind::Float(bounds) = variable.kind
                    && variable.is_auxiliary == is_auxiliary
                {
                    floats.push((var, bounds));
                }
            }
        }
        let mut definitions = FxHashMap::default();
        for constraint in &instance.float_constraints {
            if let Statement::Unary {
                function,
                operand: Operand::Variable(operand),
                result: Operand::Variable(result),
            } = constraint.statement
            {
                definitions.insert(result, (function, operand));
            }
        }
        PointSearch {
            instance,
            interrupt,
            floats,
            definitions,
            random: fastrand::Rng::with_seed(0),
        }
    }

    pub fn store(&self) -> &Store {
        self.instance.solver.store()
    }

    /// A solver that holds `store` and the instance's parameters, for starting an interval search.
    pub fn solver_for(&self, store: &Store) -> Solver {
        let mut solver = Solver::default();
        solver.parameters = self.instance.solver.parameters.clone();
        solver.restore(store.clone());
        solver
    }

    /// Goes back to `store`, makes a change and propagates. Says whether that succeeded.
    pub fn try_from(&mut self, store: &Store, change: impl FnOnce(&mut Solver) -> Outcome) -> bool {
        let solver = &mut self.instance.solver;
        solver.restore(store.clone());
        change(solver).and_then(|()| solver.propagate()).is_ok()
    }

    /// The floats that have more than one value left.
    pub fn open(&self) -> Vec<Var> {
        let vars = self.floats.iter().map(|&(var, _)| var);
        vars.filter(|&var| !is_narrow(self.store().interval(var)))
            .collect()
    }

    /// The open floats for which there are not enough equations.
    pub fn free(&self) -> Vec<Var> {
        let open = self.open();
        let numbers: FxHashMap<Var, usize> = open.iter().copied().zip(0..).collect();
        let numbered = |vars: Vec<Var>| {
            vars.iter()
                .filter_map(|var| numbers.get(var).copied())
                .collect()
        };
        let constraints = self.instance.float_constraints.iter();
        let equations: Vec<Vec<usize>> = constraints
            .filter_map(|constraint| {
                constraint.equation(&|var| self.store().interval(var).centre())
            })
            .map(numbered)
            .collect();
        unmatched(open.len(), &equations)
            .into_iter()
            .map(|number| open[number])
            .collect()
    }

    /// Whether the constraints on the open floats are linear.
    pub fn is_linear(&self) -> bool {
        let is_open = |operand: &Operand| {
            operand
                .var()
                .is_some_and(|var| !is_narrow(self.store().interval(var)))
        };
        let mut constraints = self.instance.float_constraints.iter();
        constraints.all(|constraint| match &constraint.statement {
            Statement::Unary { operand, .. } => !is_open(operand),
            Statement::Binary {
                operator: Operator::Multiply,
                operands,
                ..
            } => !operands.iter().all(is_open),
            Statement::Binary { operands, .. } => !operands.iter().any(is_open),
            Statement::Linear { .. } | Statement::Between(_) | Statement::Element { .. } => true,
        })
    }

    /// Looks in the solver's store with all means, and leaves that changed.
    pub fn find(&mut self) -> Result<Finding, Interrupted> {
        let (start, open) = (self.store().clone(), self.open());
        let finding = self.find_quickly()?;
        if !matches!(finding, Finding::Undecided) {
            return Ok(finding);
        }
        let mut roots = Roots::new(&self.solver_for(&start), &open, PRECISION);
        let mut finding = Finding::Refuted;
        while let Some(answer) = roots.next(self.interrupt)? {
            if self.try_from(&start, |solver| answer.impose(solver)) {
                match self.dive_and_split(BOXES_PER_ANSWER)? {
                    Finding::Point(point) => return Ok(Finding::Point(point)),
                    Finding::Undecided => finding = Finding::Undecided,
                    Finding::Refuted => {}
                }
            }
        }
        Ok(finding)
    }

    /// The same with a few dives only.
    pub fn find_quickly(&mut self) -> Result<Finding, Interrupted> {
        self.dive_and_split(if self.free().is_empty() {
            1
        } else {
            FIRST_BOXES
        })
    }

    /// Dives in so many boxes, breadth first, and splits each in which that fails.
    fn dive_and_split(&mut self, most_boxes: usize) -> Result<Finding, Interrupted> {
        let (mut boxes, mut is_undecided) = (VecDeque::from([self.store().clone()]), false);
        for count in 0..most_boxes {
            let Some(store) = boxes.pop_front() else {
                break;
            };
            self.instance.solver.restore(store.clone());
            let (free, open) = (self.free(), self.open());
            if let Some(point) = self.dive(&free, count > 0)? {
                return Ok(Finding::Point(point));
            }
            let width = |var: &Var| store.interval(*var).width();
            let candidates = if free.is_empty() { open } else { free };
            let Some(var) = candidates
                .into_iter()
                .min_by(|a, b| width(b).total_cmp(&width(a)))
            else {
                is_undecided = true;
                continue;
            };
            let cut = inside(store.interval(var), 0.5);
            for side in [Side::Upper, Side::Lower] {
                if self.try_from(&store, |solver| bound(solver, var, side, cut)) {
                    boxes.push_back(self.store().clone());
                }
            }
        }
        Ok(if is_undecided || !boxes.is_empty() {
            Finding::Undecided
        } else {
            Finding::Refuted
        })
    }

    fn dive(&mut self, free: &[Var], is_random: bool) -> Result<Option<Point>, Interrupted> {
        if !self.fix_all(free, is_random)? {
            return Ok(None);
        }
        let (start, open) = (self.store().clone(), self.open());
        let point = self.complete(is_random)?;
        if point.is_some() || free.is_empty() || open.is_empty() {
            return Ok(point);
        }
        let mut roots = Roots::new(&self.solver_for(&start), &open, PRECISION);
        for _ in 0..ROOTS_PER_DIVE {
            let Some(answer) = roots.next(self.interrupt)? else {
                break;
            };
            if self.try_from(&start, |solver| answer.impose(solver))
                && let Some(point) = self.complete(is_random)?
            {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }

    /// Gives values to all floats that are still open.
    fn complete(&mut self, is_random: bool) -> Result<Option<Point>, Interrupted> {
        if let Some(point) = self.checked_point(GUESS_TOLERANCE) {
            return Ok(Some(point));
        }
        let is_fixed = self.fix_all(&self.open(), is_random)?;
        Ok(self.checked_point(TOLERANCE).filter(|_| is_fixed))
    }

    fn fix_all(&mut self, vars: &[Var], is_random: bool) -> Result<bool, Interrupted> {
        for &var in vars {
            if self.interrupt.load(Ordering::Relaxed) {
                return Err(Interrupted);
            } else if !self.fix(var, is_random) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Gives a variable a value that propagation accepts. After each that it refuses, the search
    /// goes on to one side of that value.
    fn fix(&mut self, var: Var, is_random: bool) -> bool {
        for round in 0..VALUES_PER_VARIABLE {
            let store = self.store().clone();
            let x = store.interval(var);
            let value = match self.defined_value(var) {
                _ if is_narrow(x) => return true,
                Some(value) if round == 0 && x.contains(value) => value,
                _ if is_random => inside(x, 0.15 + 0.7 * self.random.f64()),
                _ if round == 0 && x.contains(0.0) => 0.0,
                _ => inside(x, 0.5),
            };
            if self.try_from(&store, |solver| solver.assign_float(var, value)) {
                return true;
            }
            let mut sides = [Side::Upper, Side::Lower];
            self.random.shuffle(&mut sides);
            if !sides
                .into_iter()
                .any(|side| self.try_from(&store, |solver| bound(solver, var, side, value)))
            {
                break;
            }
        }
        false
    }

    /// The value of a function whose operand is known. Its interval may be far wider than rounding
    /// requires, as that of `tanh` is near zero.
    fn defined_value(&self, var: Var) -> Option<f64> {
        let &(function, operand) = self.definitions.get(&var)?;
        let operand = self.store().interval(operand);
        is_narrow(operand).then(|| function(operand.centre()))
    }

    /// A point of the store's box, if that meets all constraints.
    fn checked_point(&self, tolerance: f64) -> Option<Point> {
        let store = self.store();
        let coordinate = |&(var, bounds): &(Var, Option<(f64, f64)>)| {
            let x = store.interval(var);
            let value = match store.known_value(var).and_then(|value| value.exact()) {
                Some(exact) => exact.to_float(),
                None if x.is_bounded() => shortest_decimal(x.lo(), x.hi()),
                None => x.centre(),
            };
            (
                var,
                bounds.map_or(value, |(low, high)| value.max(low).min(high)),
            )
        };
        let point: Point = self.floats.iter().map(coordinate).collect();
        let values = |var| {
            point
                .get(&var)
                .copied()
                .unwrap_or_else(|| store.interval(var).centre())
        };
        let mut constraints = self.instance.float_constraints.iter();
        let is_solution = point.values().all(|value| value.is_finite())
            && constraints.all(|constraint| constraint.is_met(&values, tolerance));
        is_solution.then_some(point)
    }
}

/// Keeps a real variable from going beyond `limit` on one side.
pub(super) fn bound(solver: &mut Solver, var: Var, side: Side, limit: f64) -> Outcome {
    solver.declare(var, side, &Constant::decimal(limit).ok_or(Failure)?)
}
