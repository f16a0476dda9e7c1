//! The indexes and shortcuts for long inputs, against the plain way to the same results.

use crate::process::run;

fn check(goal: &str, options: &[&str]) {
    run(&[&["tests/long_inputs.clp", "-g", goal], options].concat()).success();
}

#[test]
fn dif_and_when_wake_on_large_terms_exactly_when_they_should() {
    check(
        "dif_of_large_terms, dif_of_large_terms_prunes_symbols, when_of_large_terms",
        &[],
    );
}

#[test]
fn chr_finds_every_constraint_of_a_large_store() {
    let goal = "\\+ \\+ finding_constraints_by_key, aliased_constraints_all_meet";
    check(goal, &[]);
    check(
        &format!("set_prolog_flag(collection_interval, 0), {goal}"),
        &[],
    );
}

#[test]
fn only_the_tables_that_match_are_abolished() {
    check("abolishing_some_tables", &[]);
}

#[test]
fn long_chains_of_linear_constraints_have_their_optima() {
    check(
        "chains_of_inequalities, a_tight_chain_has_one_solution",
        &[],
    );
}

#[test]
fn replacing_a_stored_term_frees_its_constraints() {
    check(
        "replaced_constraints_leave_the_store",
        &["--memory-limit", "8M"],
    );
}
