//! Optimises a model with floats, by branch and bound over the assignments of its integers.
//!
//! The cost is the objective, negated where that is maximised. The best point is called optimal
//! only if it is within a gap of the lower bound that was proved for every assignment.

use rustc_hash::FxHashSet;
use tauten_solver::exact::Side;
use tauten_solver::real::{Constant, Expression, Operator, Optimisation, Optimum, Step};
use tauten_solver::{Direction, Domain, Failure, Int, Outcome, Rational, Solver, Store, Var};

use super::points::{Finding, Point, bound, is_narrow};
use super::{FloatSearch, PRECISION, Unfinished};

/// A better solution must gain this share of the cost.
const GAP: f64 = 1e-7;
/// The same after a solution whose cost follows from the integers, or from a linear program.
const EXACT_GAP: f64 = 1e-12;
/// Where the interval search gives no point, one is sought within so many gaps of its lower bound.
const GAPS_TRIED: [f64; 3] = [0.5, 1e3, 1e6];
/// The bisection of the cost tries so many limits, and ends when dives could not decide so many.
const MOST_LIMITS: usize = 100;
const MOST_UNDECIDED_LIMITS: usize = 4;

#[derive(Clone, Copy)]
struct Cost {
    var: Var,
    /// 1 to minimise the variable, and -1 to maximise it.
    sign: f64,
    /// Costs below this size count as this size. It is a power of two, and at most 1.
    unit: f64,
}

/// What the search under one assignment of the integers has found.
struct Minimum {
    /// No solution under the assignment costs less.
    lower_bound: f64,
    /// The share of the best cost that a solution under another assignment must gain.
    gap: f64,
}

impl Cost {
    fn lower_bound(self, store: &Store) -> f64 {
        let x = store.interval(self.var);
        (self.sign * x.lo()).min(self.sign * x.hi())
    }

    fn size(self, cost: f64) -> f64 {
        cost.abs().max(self.unit)
    }

    /// Allows a real objective only costs up to `limit`.
    fn cap(self, solver: &mut Solver, limit: f64) -> Outcome {
        let side = if self.sign > 0.0 {
            Side::Upper
        } else {
            Side::Lower
        };
        bound(solver, self.var, side, self.sign * limit)
    }

    /// Allows an integer objective only values that are better than `value`.
    fn beat(self, solver: &mut Solver, value: Int) -> Outcome {
        let better = match self.sign > 0.0 {
            true => Domain::range(Int::NegInfinity, value - 1.into()),
            false => Domain::range(value + 1.into(), Int::Infinity),
        };
        solver.restrict(self.var, &better.ok_or(Failure)?)
    }

    /// The cost in units, since the interval search counts digits from 1.
    fn expression(self) -> Expression {
        let mut steps = vec![Step::Variable(self.var)];
        if self.unit < 1.0 {
            let unit = Constant::fraction(Rational::of_float(self.unit));
            steps.extend([Step::Constant(unit), Step::Combine(Operator::Divide)]);
        }
        steps.extend((self.sign < 0.0).then_some(Step::Negate));
        Expression::new(steps)
    }
}

impl FloatSearch<'_, '_> {
    /// Reports ever better solutions, and says whether the last is optimal or there is none.
    pub(super) fn optimise(&mut self, direction: Direction, var: Var) -> Result<bool, Unfinished> {
        let mut root = self.points.store().clone();
        let magnitude = root.interval(var).magnitude().clamp(1e-200, 1.0);
        let cost = Cost {
            var,
            sign: if direction == Direction::Minimize {
                1.0
            } else {
                -1.0
            },
            unit: magnitude.log2().ceil().exp2(),
        };
        let (mut best, mut lower_bound) = (f64::INFINITY, f64::INFINITY);
        // The search starts again after each better solution, and passes over these assignments.
        let mut solved = FxHashSet::<Vec<Int>>::default();
        let mut search = self.start()?;
        while self.next_assignment(&mut search)? {
            let (store, earlier) = (self.points.store().clone(), best);
            let key = self.assignment_key();
            if solved.contains(&key) {
                continue;
            }
            let Some(minimum) = self.minimise(cost, &store, &mut best)? else {
                continue;
            };
            solved.insert(key);
            lower_bound = lower_bound.min(minimum.lower_bound);
            if best < earlier {
                let improve = |solver: &mut Solver| match store.is_real(var) {
                    true => cost.cap(solver, best - minimum.gap * cost.size(best)),
                    false => cost.beat(solver, store.domain(var).min()),
                };
                if !self.points.try_from(&root, improve) {
                    break;
                }
                root = self.points.store().clone();
                search = self.start()?;
            }
        }
        let gap = if root.is_real(var) && best.is_finite() {
            GAP * cost.size(best)
        } else {
            0.0
        };
        Ok(lower_bound >= best - gap)
    }

    fn assignment_key(&self) -> Vec<Int> {
        let in_phases = self.strategy.phases.iter().flat_map(|phase| &phase.vars);
        let vars = self.labelled.iter().chain(in_phases);
        vars.map(|&var| self.points.store().domain(var).min())
            .collect()
    }

    /// Reports a point if it costs less than `best`.
    fn offer(
        &mut self,
        cost: Cost,
        store: &Store,
        point: Point,
        best: &mut f64,
    ) -> Result<(), Unfinished> {
        let value = match point.get(&cost.var) {
            Some(value) => cost.sign * value,
            None => cost.lower_bound(store),
        };
        if value < *best {
            *best = value;
            self.report(store, point)?;
        }
        Ok(())
    }

    /// Searches the floats of `store`, whose integers are fixed. None where there is no solution.
    fn minimise(
        &mut self,
        cost: Cost,
        store: &Store,
        best: &mut f64,
    ) -> Result<Option<Minimum>, Unfinished> {
        let mut minimum = Minimum {
            lower_bound: cost.lower_bound(store),
            gap: EXACT_GAP,
        };
        let mut near = None;
        if !is_narrow(store.interval(cost.var)) {
            // The interval search may take long, so a time limit should find a good solution printed.
            if !self.points.is_linear() {
                match self.bisect_cost(cost, store, best)? {
                    f64::INFINITY => return Ok(None),
                    lower_bound
                        if *best - lower_bound <= GAP * cost.size(lower_bound)
                            && lower_bound.is_finite() =>
                    {
                        return Ok(Some(Minimum {
                            lower_bound,
                            gap: GAP,
                        }));
                    }
                    _ => {}
                }
            } else if best.is_infinite()
                && let Finding::Point(point) = self.points.find_quickly()?
            {
                self.offer(cost, store, point, best)?;
            }
            let solver = self.points.solver_for(store);
            let mut search = Optimisation::new(&solver, &cost.expression(), PRECISION);
            let Some(optimum) = search.run(self.points.interrupt)? else {
                return Ok(None);
            };
            minimum.lower_bound = optimum.value.lo() * cost.unit;
            if optimum.exact.is_none() {
                minimum.gap = GAP;
            }
            if minimum.lower_bound.is_finite() {
                near = self.point_near(cost, store, &optimum, search.best_so_far())?;
            }
        }
        self.points.instance.solver.restore(store.clone());
        match near.map_or_else(|| self.points.find(), |point| Ok(Finding::Point(point)))? {
            Finding::Point(point) => self.offer(cost, store, point, best)?,
            Finding::Refuted => return Ok(None),
            Finding::Undecided => {}
        }
        Ok(Some(minimum))
    }

    /// Looks for points by dives alone, under limits that halve the range of the cost. Gives the
    /// lower bound that this has proved, which is infinite where there is no solution.
    fn bisect_cost(
        &mut self,
        cost: Cost,
        store: &Store,
        best: &mut f64,
    ) -> Result<f64, Unfinished> {
        let mut proved = cost.lower_bound(store);
        match self.points.find_quickly()? {
            Finding::Point(point) => self.offer(cost, store, point, best)?,
            Finding::Refuted => return Ok(f64::INFINITY),
            Finding::Undecided => return Ok(proved),
        }
        // No point was found under `low`.
        let (mut low, mut undecided) = (proved, 0);
        for round in 0..MOST_LIMITS {
            let gap = EXACT_GAP * cost.size(low);
            if !low.is_finite() || *best - low <= gap || undecided == MOST_UNDECIDED_LIMITS {
                break;
            }
            // The optimum is often at the bound that propagation gives.
            let limit = match round {
                0 => low,
                1 => low + gap,
                _ => low / 2.0 + *best / 2.0,
            };
            let finding = match self
                .points
                .try_from(store, |solver| cost.cap(solver, limit))
            {
                true => self.points.find_quickly()?,
                false => Finding::Refuted,
            };
            match finding {
                Finding::Point(point) => self.offer(cost, store, point, best)?,
                Finding::Refuted => (proved, low) = (limit, limit),
                Finding::Undecided => (undecided, low) = (undecided + 1, limit),
            }
        }
        Ok(proved)
    }

    /// A point whose cost is near the optimum. `proved` is a box that is known to hold a solution.
    fn point_near(
        &mut self,
        cost: Cost,
        store: &Store,
        optimum: &Optimum,
        proved: Option<Optimum>,
    ) -> Result<Option<Point>, Unfinished> {
        let lowest = optimum.value.lo() * cost.unit;
        let limits = GAPS_TRIED.map(|gaps| lowest + gaps * GAP * cost.size(lowest));
        // Each attempt is a box and a limit on the cost.
        let mut attempts = vec![(Some(optimum), Some(limits[0]))];
        attempts.extend(limits.map(|limit| (None, Some(limit))));
        if optimum.exact.is_some() {
            attempts.insert(0, (Some(optimum), None));
        } else if let Some(proved) = &proved {
            let is_near = proved.value.hi() * cost.unit <= limits[0];
            attempts.insert(
                if is_near { 0 } else { attempts.len() },
                (Some(proved), None),
            );
        }
        for (place, limit) in attempts {
            let confine = |solver: &mut Solver| {
                place.map_or(Ok(()), |place| place.impose(solver))?;
                limit.map_or(Ok(()), |limit| cost.cap(solver, limit))
            };
            if self.points.try_from(store, confine)
                && let Finding::Point(point) = self.points.find_quickly()?
            {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }
}
