//! What can be done for an objective before any search: to write out the variables that only name
//! its parts, and to solve it exactly where everything is linear.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::system::System;
use super::{Interrupted, poll};
use crate::constraints::AnyPropagator;
use crate::linear::exact::{Affine, Arithmetic, Form, Halt, Minimum, Side, Tableau};
use crate::model::real_expression::{Expression, Step};
use crate::model::{Relation, Var};
use crate::number::Rational;
use crate::number::real::{Constant, Interval};
use crate::store::Store;

/// Names that are used twice can make an expression grow exponentially.
const MOST_STEPS: usize = 1 << 20;
/// After so much work in exact arithmetic, intervals take over.
const MOST_EXACT_WORK: u64 = 1 << 28;

/// Where a variable of the objective does nothing but name an expression, as in `Z == X*Y`, puts
/// the expression in its place and drops the equation.
pub(super) fn inline_definitions(store: &Store, objective: &Expression) -> (Store, Expression) {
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
        match step {
            _ if steps.len() > MOST_STEPS => return (store.clone(), objective.clone()),
            Step::Variable(var) if let Some(definition) = definitions.get(var) => {
                unread.extend(definition.iter().rev())
            }
            _ => steps.push(step.clone()),
        }
    }
    (reduced, Expression::new(steps))
}

/// A system whose constraints and objective are all linear, with fractions for their numbers.
pub(super) struct LinearProgram {
    store: Store,
    vars: Vec<Var>,
    constraints: Vec<(Form, Relation)>,
    objective: Form,
}

pub(super) enum Exactly {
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
        for (&var, side) in system
            .vars
            .iter()
            .flat_map(|var| Side::BOTH.map(|side| (var, side)))
        {
            let limit = store.limit(var, side).and_then(|limit| limit.exact());
            constraints
                .extend(limit.map(|limit| (Form::offset(var, &limit), side.relation(false))));
        }
        let objective = Affine::of(objective.steps(), known)
            .filter(Affine::is_exact)?
            .form;
        let (store, vars) = (store.clone(), system.vars.clone());
        (!system.has_integer_side && !system.is_doubtful).then_some(LinearProgram {
            store,
            vars,
            constraints,
            objective,
        })
    }

    /// Whether a minimum is sure to be reached at its vertex.
    pub fn is_closed(&self) -> bool {
        let mut relations = self.constraints.iter().map(|(_, relation)| relation);
        relations.all(|relation| relation.holds(std::cmp::Ordering::Equal))
    }

    /// The result, unless it takes too long or lies in the rounding margin of a declared bound.
    pub fn solve(&self, interrupt: &AtomicBool) -> Result<Option<Exactly>, Interrupted> {
        let mut spent = 0;
        let outcome = self.minimum(&mut |work| {
            spent += work;
            spent > MOST_EXACT_WORK || interrupt.load(Ordering::Relaxed)
        });
        let is_admitted = |(&var, value): (&Var, &Rational)| {
            self.store.admits(var, &Constant::fraction(value.clone()))
        };
        Ok(match outcome {
            Ok(Some(Exactly::Minimum(found)))
                if !self.vars.iter().zip(&found.vertex).all(is_admitted) =>
            {
                None
            }
            Ok(found) => found,
            Err(Halt::Conflict) => Some(Exactly::Infeasible),
            Err(Halt::Paused) => poll(interrupt).map(|()| None)?,
        })
    }

    fn minimum(&self, pause: &mut dyn FnMut(u64) -> bool) -> Result<Option<Exactly>, Halt> {
        let mut tableau = Tableau::default();
        self.vars
            .iter()
            .for_each(|&var| tableau.enrol(var, Arithmetic::Rationals));
        // Bounds come first, since they need no rows.
        for (form, relation) in self.constraints.iter().rev() {
            tableau.require(form, *relation)?;
            tableau.settle(pause)?;
        }
        let integers: Vec<Var> = self
            .vars
            .iter()
            .copied()
            .filter(|&var| !self.store.is_real(var))
            .collect();
        if tableau.minimum(&self.objective, &[], pause)?.is_none() {
            return Ok(integers.is_empty().then_some(Exactly::Unbounded));
        }
        let best = tableau.integer_minimum(&self.objective, &integers, &Rational::ZERO, pause)?;
        for (&var, value) in integers.iter().zip(best.ok_or(Halt::Conflict)?.vertex) {
            tableau.require(&Form::offset(var, &value), Relation::Equal)?;
        }
        let shown: Vec<Form> = self.vars.iter().map(|&var| Form::variable(var)).collect();
        Ok(tableau
            .minimum(&self.objective, &shown, pause)?
            .map(Exactly::Minimum))
    }
}
