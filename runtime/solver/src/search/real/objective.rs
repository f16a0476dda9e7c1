//! Prepares an objective before branch and bound: inlines the definitions of its variables, and
//! solves the problem exactly if it is linear.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::system::System;
use super::{Interrupted, poll};
use crate::constraints::AnyPropagator;
use crate::linear::exact::{Affine, Arithmetic, Form, Halt, Minimum, Side};
use crate::model::real_expression::{Expression, Step};
use crate::model::{Relation, Var};
use crate::number::Rational;
use crate::number::real::{Constant, Interval};
use crate::store::{Solver, Store};

/// Replaces each variable of the objective that only names an expression, as `Z` does in
/// `Z == X*Y`, by that expression. Returns a solver without those equations, and the new objective.
pub(super) fn inline_definitions(solver: &Solver, objective: &Expression) -> (Solver, Expression) {
    let (store, mut scratch) = (solver.store(), solver.scratch());
    let (mut reduced, mut definitions) = (store.clone(), FxHashMap::default());
    let mut pending: Vec<Var> = objective.variables().collect();
    while let Some(var) = pending.pop() {
        if store.is_real(var)
            && store.known_value(var).is_none()
            && store.declared(var) == Some(Interval::ENTIRE)
            && let [(id, posted)] = reduced.propagators_of(var).take(2).collect::<Vec<_>>()[..]
            && let AnyPropagator::Real(real) = &posted.propagator
            && let Some(definition) = real.expression().definition_of(var)
        {
            pending.extend(real.expression().variables());
            definitions.insert(var, definition.to_vec());
            reduced = reduced.without(id);
        }
    }
    let (mut steps, mut unread) = (Vec::new(), Vec::from_iter(objective.steps().iter().rev()));
    while let Some(step) = unread.pop() {
        // Variables that occur twice can make the expression grow exponentially.
        if steps.len() > solver.parameters.optima.max_inlined_steps {
            return (scratch, objective.clone());
        }
        match step {
            Step::Variable(var) if let Some(definition) = definitions.get(var) => {
                unread.extend(definition.iter().rev())
            }
            _ => steps.push(step.clone()),
        }
    }
    scratch.restore(reduced);
    (scratch, Expression::new(steps))
}

/// A system whose constraints and objective are all linear, with fractions for their numbers.
pub(super) struct LinearProgram {
    store: Store,
    vars: Vec<Var>,
    constraints: Vec<(Form, Relation)>,
    objective: Form,
}

pub(super) enum ExactResult {
    Infeasible,
    Unbounded,
    /// The vertex has a value for each unknown, and may lie on a strict bound.
    Minimum(Minimum),
}

impl LinearProgram {
    pub fn of(system: &System, store: &Store, objective: &Expression) -> Option<LinearProgram> {
        let known = |var| store.known_value(var);
        let mut constraints = Vec::new();
        for constraint in &system.constraints {
            let (affine, relation) =
                Affine::of_comparison(constraint, known).filter(|(affine, _)| affine.is_exact())?;
            constraints.push((affine.form, relation));
        }
        for &var in &system.vars {
            for side in Side::BOTH {
                if let Some(limit) = store.limit(var, side).and_then(|limit| limit.exact()) {
                    constraints.push((Form::offset(var, &limit), side.relation(false)));
                }
            }
        }
        let objective = Affine::of(objective.steps(), known).filter(Affine::is_exact)?;
        let (store, vars) = (store.clone(), system.vars.clone());
        (!system.needs_store && system.allows_proofs).then_some(LinearProgram {
            store,
            vars,
            constraints,
            objective: objective.form,
        })
    }

    /// Whether no constraint is strict, so that a minimum is attained at its vertex.
    pub fn is_closed(&self) -> bool {
        let mut relations = self.constraints.iter().map(|(_, relation)| relation);
        relations.all(|relation| relation.holds(std::cmp::Ordering::Equal))
    }

    /// The result, unless it exceeds `budget` or lies in the rounding margin of a declared bound.
    pub fn solve(
        &self,
        budget: u64,
        interrupt: &AtomicBool,
    ) -> Result<Option<ExactResult>, Interrupted> {
        let mut spent = 0;
        let outcome = self.minimum(&mut |work| {
            spent += work;
            spent > budget || interrupt.load(Ordering::Relaxed)
        });
        let is_admitted = |(&var, value): (&Var, &Rational)| {
            self.store.admits(var, &Constant::fraction(value.clone()))
        };
        Ok(match outcome {
            Ok(Some(ExactResult::Minimum(found))) => {
                let is_valid = self.vars.iter().zip(&found.vertex).all(is_admitted);
                is_valid.then_some(ExactResult::Minimum(found))
            }
            Ok(found) => found,
            Err(Halt::Conflict) => Some(ExactResult::Infeasible),
            Err(Halt::Paused) => poll(interrupt).map(|()| None)?,
        })
    }

    fn minimum(&self, pause: &mut dyn FnMut(u64) -> bool) -> Result<Option<ExactResult>, Halt> {
        let mut tableau = self.store.tableau().without_columns();
        for &var in &self.vars {
            tableau.add_column(var, Arithmetic::Rationals);
        }
        // Bounds come first, since they need no rows.
        for (form, relation) in self.constraints.iter().rev() {
            tableau.require(form, *relation)?;
            tableau.make_feasible(pause)?;
        }
        let mut integers = self.vars.clone();
        integers.retain(|&var| !self.store.is_real(var));
        if tableau.minimum(&self.objective, &[], pause)?.is_none() {
            return Ok(integers.is_empty().then_some(ExactResult::Unbounded));
        }
        let best = tableau.integer_minimum(&self.objective, &integers, &Rational::ZERO, pause)?;
        for (&var, value) in integers.iter().zip(best.ok_or(Halt::Conflict)?.vertex) {
            tableau.require(&Form::offset(var, &value), Relation::Equal)?;
        }
        let shown: Vec<Form> = self.vars.iter().map(|&var| Form::variable(var)).collect();
        let minimum = tableau.minimum(&self.objective, &shown, pause)?;
        Ok(minimum.map(ExactResult::Minimum))
    }
}
