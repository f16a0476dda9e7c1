//! Real variables in the store, and any variable seen as an interval of reals.

use super::declaration::Declaration;
use super::{Origin, Solver, Store};
use crate::constraints::real::Real;
use crate::linear::exact::{Arithmetic, Side};
use crate::model::real_expression::Expression;
use crate::model::{
    Events, Failure, Outcome, RealDomains, RealSpace, Relation, Space, Var, require,
};
use crate::number::real::{Constant, Interval, integer_of};
use crate::number::{Domain, Int, Rational};
use crate::propagation::agenda::PropagatorId;

#[derive(Clone)]
pub(super) struct RealDomain {
    interval: Interval,
    declaration: Declaration,
    /// The number that the variable was made equal to.
    value: Option<Constant>,
}

/// The number that a program sees in place of a real variable that has only one value.
pub enum Binding {
    Float(f64),
    Exact(Rational),
}

/// Detects slow convergence: long runs of narrowings that each remove very little.
pub(super) struct Creep {
    /// The narrowings of reals in the current propagation.
    pub changes: usize,
    gain: f64,
}

impl Default for Creep {
    fn default() -> Creep {
        Creep {
            changes: 0,
            gain: 0.01,
        }
    }
}

/// A small integer or a float, unless that float would be read as another number.
impl From<&Constant> for Binding {
    fn from(value: &Constant) -> Binding {
        let Some(exact) = value.exact() else {
            return Binding::Float(value.enclosure().centre());
        };
        let float = exact.to_float();
        let is_faithful = match Constant::decimal(float).map(|reading| reading.exact()) {
            Some(Some(decimal)) => decimal == exact,
            Some(None) => value.enclosure().is_point(),
            None => false,
        };
        if is_faithful && !(exact.is_integer() && float.abs() < 1e15) {
            Binding::Float(float)
        } else {
            Binding::Exact(exact)
        }
    }
}

impl Store {
    #[inline]
    pub fn is_real(&self, var: Var) -> bool {
        !self.reals.is_empty() && self.reals.contains_key(&var)
    }

    /// What a real variable that has only one value is bound to.
    #[inline]
    pub fn binding(&self, var: Var) -> Option<Binding> {
        let value = self.is_real(var).then(|| self.known_value(var))??;
        Some(match self.arithmetic(var) {
            Arithmetic::Intervals => Binding::from(&value),
            Arithmetic::Rationals => Binding::Exact(value.exact()?),
            Arithmetic::Floats => Binding::Float(value.exact()?.to_float()),
        })
    }

    /// Encloses the values of a variable of either kind.
    pub fn interval(&self, var: Var) -> Interval {
        if let Some(real) = self.reals.get(&var) {
            return real.interval;
        }
        let domain = self.domain(var);
        let enclosure = |bound: Int| match bound {
            Int::Small(small) if small.unsigned_abs() < 1 << 53 => Interval::point(small as f64),
            _ => bound
                .to_big()
                .map_or(Interval::ENTIRE, |n| Constant::integer(&n).enclosure()),
        };
        Interval::of(enclosure(domain.min()).lo(), enclosure(domain.max()).hi())
    }

    /// The value of a variable of either kind that has only one.
    pub fn known_value(&self, var: Var) -> Option<Constant> {
        let Some(real) = self.reals.get(&var) else {
            return Some(Constant::integer(&self.domain(var).value()?.to_big()?));
        };
        let point = || {
            real.interval
                .is_point()
                .then(|| Constant::within(real.interval))
        };
        real.value.clone().or_else(point)
    }

    /// The declared bound of a variable on one side, as a fraction.
    pub(super) fn declared_limit(&self, var: Var, side: Side) -> Option<Rational> {
        if let Some(real) = self.reals.get(&var) {
            return real.declaration.limit(side);
        }
        let domain = self.domain(var);
        Some([domain.min(), domain.max()][side as usize].to_big()?.into())
    }

    /// The tightest known bound of a variable of either kind on one side.
    pub fn limit(&self, var: Var, side: Side) -> Option<Constant> {
        let interval = self.interval(var);
        let rounded =
            Some([interval.lo, interval.hi][side as usize]).filter(|bound| bound.is_finite());
        let limits = [
            rounded.map(Rational::of_float),
            self.declared_limit(var, side),
            self.tableau().limit(var, side).cloned(),
            self.known_value(var).and_then(|value| value.exact()),
        ];
        let limits = limits.into_iter().flatten();
        match side {
            Side::Lower => limits.max().map(Constant::fraction),
            Side::Upper => limits.min().map(Constant::fraction),
        }
    }

    /// The numbers that certainly meet the declared bounds of a variable.
    pub(crate) fn declared(&self, var: Var) -> Option<Interval> {
        self.reals
            .get(&var)
            .map_or_else(|| Some(self.interval(var)), |real| real.declaration.inner())
    }

    /// Whether a number certainly meets the declared bounds of a variable.
    pub(crate) fn admits(&self, var: Var, value: &Constant) -> bool {
        self.reals
            .get(&var)
            .is_none_or(|real| real.declaration.admits(value) == Some(true))
    }

    pub(crate) fn without(&self, propagator: PropagatorId) -> Store {
        let mut store = self.clone();
        store.propagators.remove(&propagator);
        store
    }

    /// False once a comparison that rounding left undecided has been accepted.
    pub(crate) fn allows_proofs(&self) -> bool {
        !self.is_undecided
    }
}

impl Solver {
    /// A new variable that ranges over all reals.
    pub fn new_real(&mut self) -> Var {
        let var = self.new_var(Domain::all());
        self.make_real(var);
        var
    }

    /// `var` must have no bounds and no constraints yet.
    pub fn make_real(&mut self, var: Var) {
        let real = RealDomain {
            interval: Interval::ENTIRE,
            declaration: Declaration::NONE,
            value: None,
        };
        self.store.reals.insert(var, real);
    }

    /// The share of its width that a slowly converging interval must lose to wake constraints.
    pub fn real_gain(&self) -> f64 {
        self.creep.gain
    }

    pub fn set_real_gain(&mut self, gain: f64) {
        self.creep.gain = gain;
    }

    /// Requires `constraint` to have the value 1. Returns whether the store refers to `origin`.
    pub fn post_real(&mut self, constraint: Expression, origin: Origin) -> Result<bool, Failure> {
        self.posting(origin, |solver| {
            let real = Real::new(constraint, solver.store());
            solver.install(real.clone().into(), false)?;
            let is_shared = solver.share_constraint(real.expression())?;
            if real.is_linear_equation() {
                solver.store.linear.has_inexact_equation |= !is_shared;
                if solver.store.linear.has_inexact_equation {
                    solver.solve_equations_with(&Vec::from_iter(real.expression().variables()))?;
                }
            }
            Ok(())
        })
    }

    /// Bounds a variable of either kind on one side.
    pub fn declare(&mut self, var: Var, side: Side, bound: &Constant) -> Outcome {
        let Some(real) = self.store.reals.get_mut(&var) else {
            let mut declaration = Declaration::NONE;
            declaration.bound(side, bound);
            return self.declare_integer(var, &declaration);
        };
        real.declaration.bound(side, bound);
        let declaration = real.declaration.clone();
        let outer = match side {
            Side::Lower => Interval::new(bound.enclosure().lo, f64::INFINITY),
            Side::Upper => Interval::new(f64::NEG_INFINITY, bound.enclosure().hi),
        };
        self.narrow_to(var, outer.ok_or(Failure)?)?;
        if let Some(value) = self.store.known_value(var) {
            self.check_declaration(&declaration, &value)?;
        }
        match Side::BOTH.map(|side| declaration.limit(side)) {
            [Some(lower), Some(upper)] if lower >= upper => {
                self.assign_real(var, Constant::fraction(lower))
            }
            limits => limits[side as usize]
                .iter()
                .try_for_each(|limit| self.share_bound(var, side.relation(false), limit)),
        }
    }

    fn declare_integer(&mut self, var: Var, declaration: &Declaration) -> Outcome {
        let [lower, upper] = Side::BOTH.map(|side| declaration.limit(side));
        let min = lower.map_or(Int::NegInfinity, |limit| limit.ceiling().into());
        let max = upper.map_or(Int::Infinity, |limit| limit.floor().into());
        self.narrow(var, crate::number::interval::Interval::new(min, max))?;
        let domain = self.store.domain(var);
        let ends = [domain.min(), domain.max()].map(|end| end.to_big());
        let mut ends = ends.iter().flatten();
        self.store.is_undecided |=
            ends.any(|end| declaration.admits(&Constant::integer(end)).is_none());
        Ok(())
    }

    /// Bounds a variable of either kind by a decision of a search, so that proofs stay within it.
    pub fn confine(&mut self, var: Var, bounds: Interval) -> Outcome {
        if let Some(real) = self.store.reals.get_mut(&var) {
            real.declaration.confine(Some(bounds));
        }
        self.narrow_to(var, bounds)
    }

    /// Makes a real variable equal to a float that a program wrote.
    pub fn assign_float(&mut self, var: Var, float: f64) -> Outcome {
        let value = match self.store.arithmetic(var) {
            Arithmetic::Intervals => Constant::decimal(float),
            exact => float
                .is_finite()
                .then(|| Constant::fraction(exact.fraction_of(float))),
        };
        self.assign_real(var, value.ok_or(Failure)?)
    }

    /// Makes a real variable equal to a number.
    pub fn assign_real(&mut self, var: Var, value: Constant) -> Outcome {
        if let Some(exact) = value.exact() {
            self.share_bound(var, Relation::Equal, &exact)?;
            if self.store.arithmetic(var) != Arithmetic::Intervals {
                return Ok(());
            }
        }
        self.take_value(var, value)
    }

    /// Gives a variable of either kind a value, without telling the tableau.
    pub(super) fn take_value(&mut self, var: Var, value: Constant) -> Outcome {
        let Some(real) = self.store.reals.get(&var).cloned() else {
            let whole = value.exact().filter(Rational::is_integer).ok_or(Failure)?;
            return self.restrict(var, &Domain::singleton(whole.floor().into()));
        };
        let enclosure = value.enclosure();
        require(enclosure.meet(real.interval).is_some())?;
        if let Some(known) = self.store.known_value(var) {
            match known.exact().zip(value.exact()) {
                Some((known, value)) => require(known == value)?,
                None => self.store.is_undecided = true,
            }
            return Ok(());
        }
        self.check_declaration(&real.declaration, &value)?;
        let real = &mut self.store.reals[&var];
        (real.interval, real.value) = (enclosure, Some(value));
        self.changed.push((var, Events::ALL));
        if enclosure.is_point() || self.store.arithmetic(var) != Arithmetic::Intervals {
            self.assignments.push((var, Int::Small(0)));
        }
        Ok(())
    }

    /// A value in the rounding margin of a bound is accepted, but nothing is proved after that.
    fn check_declaration(&mut self, declaration: &Declaration, value: &Constant) -> Outcome {
        let verdict = declaration.admits(value);
        self.store.is_undecided |= verdict.is_none();
        require(verdict != Some(false))
    }

    /// Lets a variable take only integer values, so that it can stand in integer constraints.
    pub fn make_integer(&mut self, var: Var) -> Outcome {
        if !self.store.is_real(var) {
            return Ok(());
        }
        let real = self.store.reals.remove(&var).expect("the variable is real");
        let exact = real.value.and_then(|value| value.exact());
        require(exact.is_none_or(|value| value.is_integer()))?;
        self.declare_integer(var, &real.declaration)?;
        self.narrow_to(var, real.interval)?;
        // Its constraints can now round, so they are compiled anew.
        self.post_again(var, var)
    }

    /// Prepares two variables for merging: two reals intersect their bounds, and a real that is
    /// merged with an integer becomes an integer.
    pub(super) fn merge_reals(&mut self, kept: Var, other: Var) -> Outcome {
        if !self.store.is_real(kept) || !self.store.is_real(other) {
            self.make_integer(kept)?;
            self.make_integer(other)?;
        } else if let Some(real) = self.store.reals.get(&other).cloned() {
            self.store.reals[&kept].declaration.meet(&real.declaration);
            self.narrow_to(kept, real.interval)?;
            if let Some(value) = self.store.known_value(other) {
                self.assign_real(kept, value)?;
            } else if let Some(value) = self.store.known_value(kept) {
                self.check_declaration(&real.declaration, &value)?;
            }
            for side in Side::BOTH {
                if let Some(limit) = real.declaration.limit(side) {
                    self.share_bound(kept, side.relation(false), &limit)?;
                }
            }
        }
        self.share_merge(kept, other)?;
        if !self.store.reals.is_empty() {
            self.store.reals.remove(&other);
        }
        Ok(())
    }

    /// A solver for trials, with the same store and settings.
    pub(crate) fn scratch(&self) -> Solver {
        let mut scratch = Solver::default();
        scratch.restore(self.store.clone());
        scratch.set_real_gain(self.real_gain());
        scratch.parameters = self.parameters.clone();
        scratch
    }

    /// Narrows a variable of either kind to bounds that all solutions are known to meet.
    pub(crate) fn narrow_to(&mut self, var: Var, bounds: Interval) -> Outcome {
        let Some(real) = self.store.reals.get(&var) else {
            let [min, max] = [bounds.lo().ceil(), bounds.hi().floor()].map(integer_of);
            return self.narrow(var, crate::number::interval::Interval::new(min, max));
        };
        let (old, new) = (real.interval, real.interval.meet(bounds).ok_or(Failure)?);
        if new == old || real.value.is_some() {
            return Ok(());
        }
        self.store.reals[&var].interval = new;
        self.note_narrowing(var, super::Values::Reals(old));
        self.creep.changes += 1;
        let limits = &self.parameters.reals;
        if new.is_point() {
            let declaration = self.store.reals[&var].declaration.clone();
            self.check_declaration(&declaration, &Constant::within(new))?;
            self.assignments.push((var, Int::Small(0)));
            self.changed.push((var, Events::ALL));
        } else if self.creep.changes <= limits.unconditional_wakeups
            || new.width() < (1.0 - self.creep.gain) * old.width()
        {
            self.changed.push((var, Events::BOUNDS));
        } else if self.store.slight_changes < limits.wakeups_per_variable * self.store.reals.len() {
            self.store.slight_changes += 1;
            self.changed.push((var, Events::BOUNDS));
        }
        Ok(())
    }
}

impl RealDomains for Store {
    fn is_real(&self, var: Var) -> bool {
        Store::is_real(self, var)
    }

    fn interval(&self, var: Var) -> Interval {
        Store::interval(self, var)
    }

    fn known_value(&self, var: Var) -> Option<Constant> {
        Store::known_value(self, var)
    }

    fn integers(&self, var: Var) -> &Domain {
        self.domain(var)
    }
}

impl RealSpace for Solver {
    fn domains(&self) -> &dyn RealDomains {
        &self.store
    }

    fn narrow_to(&mut self, var: Var, bounds: Interval) -> Outcome {
        Solver::narrow_to(self, var, bounds)
    }

    fn remove_integer(&mut self, var: Var, value: Int) -> Outcome {
        self.remove(var, value)
    }

    fn note_undecided(&mut self) {
        self.store.is_undecided = true;
    }
}
