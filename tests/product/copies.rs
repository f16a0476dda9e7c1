//! Copies of constrained terms, and Booleans under other constraints. `tests/copies.clp` has the checks.

use crate::process::{checks, run};

fn check(goal: &str) {
    run(&["tests/copies.clp", "-g", goal]).success();
}

#[test]
fn a_copy_has_the_solutions_of_its_original_and_is_independent_of_it() {
    for kind in ["integer", "boolean", "real", "linear", "suspended", "mixed"] {
        check(&format!("copies_are_faithful({kind}, 60)"));
    }
}

#[test]
fn copies_of_booleans_stay_apart_in_one_formula() {
    check("boolean_copies_combine(200)");
}

#[test]
fn counts_and_maxima_of_booleans_respect_other_constraints() {
    check("booleans_see_other_constraints(300)");
}

#[test]
fn booleans_that_must_be_equal_become_one_variable() {
    check("equal_booleans_are_unified(300)");
}

checks! {
    "branches.clp":
    optimisers_leave_the_state_of_the_best_solution,
    the_best_solution_is_not_computed_again,
    a_global_that_the_goal_makes_is_kept,
    improvements_and_time_outs_add_no_constraint,
    collecting_repeats_no_constraint,
    collecting_adds_only_new_constraints,
    a_renamed_goal_changes_the_callers_terms,
}
