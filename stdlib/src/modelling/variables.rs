//! Finds the variables that a search of a whole model must label.

use rustc_hash::FxHashSet;
use tauten_engine::{Machine, Solved, Term};

use crate::fd::is_symbolic;
use crate::terms::attributes::are_attributes_in_use;
use crate::terms::residual::attributed_variables;

builtins!(
    /// '$linked_variables'(@Term, @Known, -Variables)
    /// Variables has the constrained variables of Term and those that constraints link to them,
    /// except for the variables of Known.
    fn linked_variables(m: &mut Machine, [term, known, linked]: [Term; 3]) -> Solved {
        let (mut found, known) = (m.heap.variables(term), m.heap.variables(known));
        let (own, known) = (FxHashSet::from_iter(&found), FxHashSet::from_iter(known));
        // Following the constraints takes long in a large model, and is seldom needed.
        let has_others = m
            .constrained_variables()
            .any(|variable| !own.contains(&variable) && !known.contains(&variable));
        if has_others || are_attributes_in_use(m) {
            found = attributed_variables(m, term).0;
        }
        found.retain(|variable| !known.contains(variable));
        m.unify(linked, found)
    }

    /// '$finite_variables'(+Variables, -Finite)
    /// Finite has those that can be labelled.
    fn finite_variables(m: &mut Machine, [list, finite]: [Term; 2]) -> Solved {
        if !m.catch_up()? {
            return Ok(false);
        }
        let mut variables = m.heap.expect_list(list)?;
        variables.retain(|&variable| match m.heap.solver_var(variable) {
            Some(var) => !m.store().is_real(var) && m.store().domain(var).is_finite(),
            None => variable.is_variable() && is_symbolic(m, variable),
        });
        m.unify(finite, variables)
    }
);
