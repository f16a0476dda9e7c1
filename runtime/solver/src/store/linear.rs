//! The store's linear constraints, which one exact tableau solves together.
//!
//! The constraints of clpq and clpr are held only by the tableau. Linear constraints on intervals
//! are propagators, and also enter the tableau within a budget of work. There they reveal conflicts
//! and implied values that no single constraint shows.

use std::sync::atomic::Ordering;

use super::{Solver, Store};
use crate::linear::exact::{Affine, Arithmetic, Form, Halt, Side, Tableau};
use crate::model::real_expression::Expression;
use crate::model::{Failure, Origin, Outcome, Relation, Var};
use crate::number::Rational;
use crate::number::real::Constant;

/// A float of clpr stands for a fraction whose parts have up to this many bits, if one rounds to
/// it.
const SIMPLE_FRACTION_BITS: u64 = 20;

#[derive(Clone, Default)]
pub(super) struct LinearPart {
    pub tableau: Tableau,
    /// Whether there are constraints that only the tableau has, so that no budget applies.
    pub has_exact_constraints: bool,
    /// Whether an equation on intervals is linear, but is not in the tableau exactly.
    pub has_inexact_equation: bool,
    /// The work so far on constraints on intervals, minus `work_per_term` for each of their terms.
    pub net_work: u64,
}

impl Arithmetic {
    /// The fraction that a finite float stands for in a constraint of clpq or clpr.
    pub fn fraction_of(self, float: f64) -> Rational {
        let (decimal, digits) = Rational::of_decimal(float);
        if digits <= 7 {
            return decimal;
        }
        // The common denominator of many unrelated fractions is huge, and that of decimals is not.
        let is_wanted = |simplest: &Rational| {
            self == Arithmetic::Rationals || simplest.bits() <= SIMPLE_FRACTION_BITS
        };
        Some(Rational::rationalize(float))
            .filter(is_wanted)
            .unwrap_or(decimal)
    }
}

impl Store {
    pub fn tableau(&self) -> &Tableau {
        &self.linear.tableau
    }

    /// Whether there are constraints of clpq or clpr, which no propagator knows.
    pub fn has_exact_constraints(&self) -> bool {
        self.linear.has_exact_constraints
    }

    /// The library of a variable.
    pub fn arithmetic(&self, var: Var) -> Arithmetic {
        match self.linear.has_exact_constraints {
            true => self.tableau().arithmetic(var).unwrap_or_default(),
            false => Arithmetic::Intervals,
        }
    }

    /// Whether an interruption has left work for the next propagation.
    #[inline]
    pub fn is_unsettled(&self) -> bool {
        !self.tableau().is_feasible()
    }

    /// Gives a variable a column in a tableau, with the bounds that it was declared to have.
    fn add_column(&self, tableau: &mut Tableau, var: Var, kind: Arithmetic) -> Result<(), Halt> {
        if tableau.arithmetic(var) >= Some(kind) {
            return Ok(());
        }
        tableau.add_column(var, kind);
        if let Some(value) = self.known_value(var).and_then(|value| value.exact()) {
            return tableau.require(&Form::offset(var, &value), Relation::Equal);
        }
        for side in Side::BOTH {
            if let Some(limit) = self.declared_limit(var, side) {
                tableau.require(&Form::offset(var, &limit), side.relation(false))?;
            }
        }
        Ok(())
    }
}

impl Solver {
    /// The work that constraints on intervals may still cost.
    pub(super) fn linear_budget(&self) -> u64 {
        let budget = self.parameters.exact.store_work;
        budget.saturating_sub(self.store.linear.net_work)
    }

    /// Makes a variable one of clpq or clpr.
    pub fn declare_linear(&mut self, var: Var, arithmetic: Arithmetic) -> Outcome {
        if self.store.arithmetic(var) >= arithmetic {
            return Ok(());
        }
        self.store.linear.has_exact_constraints = true;
        self.change_tableau(u64::MAX, |store, tableau| {
            store.add_column(tableau, var, arithmetic)
        })
    }

    /// Requires a form over variables of clpq or clpr to stand in `relation` to zero. The store
    /// will not refer to `origin`.
    pub fn post_linear(
        &mut self,
        form: &Form,
        relation: Relation,
        origin: Origin,
    ) -> Result<bool, Failure> {
        self.posting(origin, |solver| {
            solver.change_tableau(u64::MAX, |_, tableau| tableau.require(form, relation))
        })
    }

    /// Replaces the tableau by a copy of it that has been pivoted to another vertex.
    pub fn adopt_vertex(&mut self, tableau: Tableau) {
        self.store.linear.tableau = tableau;
    }

    /// Adds a constraint on intervals to the tableau if it is linear, and returns whether the
    /// tableau now holds it exactly.
    pub(super) fn share_constraint(&mut self, constraint: &Expression) -> Result<bool, Failure> {
        let store = &self.store;
        let Some((affine, relation)) =
            Affine::of_comparison(constraint, |var| store.known_value(var))
        else {
            return Ok(false);
        };
        let vars: Vec<Var> = affine.form.terms.iter().map(|&(var, _)| var).collect();
        if !vars.iter().any(|&var| store.is_real(var)) {
            return Ok(true);
        }
        let linear = &mut self.store.linear;
        let extra_work = self.parameters.exact.work_per_term * vars.len() as u64;
        linear.net_work = linear.net_work.saturating_sub(extra_work);
        let is_exact = affine.is_exact();
        self.change_tableau(u64::MAX, |store, tableau| {
            for &var in &vars {
                store.add_column(tableau, var, Arithmetic::Intervals)?;
            }
            affine.impose(relation, tableau)
        })?;
        Ok(is_exact && self.linear_budget() > 0)
    }

    /// Adds a bound or a value of a variable to the tableau, if the variable has a column.
    pub(super) fn share_bound(&mut self, var: Var, test: Relation, limit: &Rational) -> Outcome {
        if self.store.tableau().arithmetic(var).is_none() {
            return Ok(());
        }
        self.change_tableau(self.parameters.exact.bound_work, |_, tableau| {
            tableau.require(&Form::offset(var, limit), test)
        })
    }

    /// Tells the tableau that `other` is being merged into `kept`.
    pub(super) fn share_merge(&mut self, kept: Var, other: Var) -> Outcome {
        let Some(arithmetic) = self.store.tableau().arithmetic(other) else {
            return Ok(());
        };
        self.store.linear.tableau.mark_merged(other);
        let difference = Form::variable(kept).plus(Form::variable(other).negated());
        self.change_tableau(u64::MAX, |store, tableau| {
            store.add_column(tableau, kept, arithmetic)?;
            tableau.require(&difference, Relation::Equal)
        })
    }

    /// Runs the propagators and the tableau in turn, until neither fixes another variable.
    pub(super) fn propagate_with_tableau(&mut self) -> Outcome {
        if self.store.is_unsettled() {
            self.change_tableau(u64::MAX, |_, _| Ok(()))?;
        }
        let mut shared = 0;
        loop {
            if self.has_changes() {
                self.reach_fixpoint()?;
            }
            if shared == self.assignments.len() {
                return Ok(());
            }
            while let Some(&(var, _)) = self.assignments.get(shared) {
                shared += 1;
                if self.store.tableau().is_open(var)
                    && let Some(value) = self.store.known_value(var).and_then(|value| value.exact())
                {
                    self.share_bound(var, Relation::Equal, &value)?;
                }
            }
        }
    }

    /// Changes the tableau, and gives the variables the values that follow. If it holds only
    /// constraints on intervals, a change that exceeds `max_work` or the budget is dropped.
    fn change_tableau(
        &mut self,
        max_work: u64,
        change: impl FnOnce(&Store, &mut Tableau) -> Result<(), Halt>,
    ) -> Outcome {
        let has_exact_constraints = self.store.linear.has_exact_constraints;
        let budget = self.linear_budget();
        let mut tableau = match has_exact_constraints {
            true => std::mem::take(&mut self.store.linear.tableau),
            false if budget == 0 => return Ok(()),
            false => self.store.tableau().clone(),
        };
        tableau.parameters = self.parameters.tableau;
        let mut spent = 0;
        let outcome = change(&self.store, &mut tableau).and_then(|()| {
            tableau.make_feasible(&mut |work| {
                spent += work;
                match has_exact_constraints {
                    true => self.interrupt.load(Ordering::Relaxed),
                    false => spent > max_work.min(budget),
                }
            })
        });
        match has_exact_constraints {
            true => self.store.linear.net_work = 0,
            false => self.store.linear.net_work += spent + tableau.take_work(),
        }
        match outcome {
            Err(Halt::Conflict) => {
                self.note_refutation("SIMPLEX", self.origin);
                return Err(Failure);
            }
            Err(Halt::Paused) if !has_exact_constraints => return Ok(()),
            _ => {}
        }
        let implied = tableau.take_implied();
        self.store.linear.tableau = tableau;
        implied
            .into_iter()
            .try_for_each(|(var, value)| self.take_value(var, Constant::fraction(value)))
    }
}
