//! Programs for SICStus, GNU Prolog and Scryer, and a program's own propagators.

use std::fs::read_to_string;

use crate::process::{checks, files_in, program, project, run};

#[test]
fn programs_for_gnu_prolog_print_what_it_does() {
    for path in files_in("tests/dialects/gnu", "pl") {
        let output = run(&["--dialect", "gnu", path.to_str().unwrap(), "-g", "main"]).success();
        assert_eq!(output, read_to_string(path.with_extension("out")).unwrap());
    }
}

#[test]
fn gnu_prologs_constraints_hold_past_28_bits() {
    let goal = "fd_domain(X, 1, 100000), X*X #= Y, Y #> 9999000000, fd_labeling([X]), write(Y)";
    assert_eq!(
        run(&["--dialect", "gnu", "-g", goal]).success(),
        "9999000025"
    );
}

#[test]
fn the_constraints_of_sicstus_meet_their_definitions() {
    run(&["tests/dialects/sicstus.pl", "-g", "constraints"]).success();
}

#[test]
fn sicstus_has_loops_blocks_and_its_own_propagators() {
    run(&[
        "tests/dialects/sicstus.pl",
        "-g",
        "language",
        "-g",
        "propagator",
    ])
    .success();
}

#[test]
fn scryer_has_characters_and_pure_conditions() {
    let text = read_to_string(project("tests/dialects/scryer.pl")).unwrap();
    program(&text, &["-g", "main"]).success();
}

#[test]
fn a_dialect_can_be_left_again() {
    let text = ":- expects_dialect(sicstus). :- prefix([a,b], [a]). :- expects_dialect(swi).";
    program(text, &["-g", "prefix([a], [a,b]), string(\"text\")"]).success();
}

#[test]
fn an_error_names_the_dialect_that_it_looks_like() {
    for (goal, advice) in [
        ("(foreach(X, [1]) do write(X))", "--dialect sicstus"),
        ("P #<= Q", "--dialect sicstus"),
        ("X #= Y/2", "--dialect sicstus, gnu or scryer"),
        ("X #= Y**2", "--dialect gnu"),
        ("suffix(X, Y)", "--dialect sicstus or gnu"),
        ("expects_dialect(lisp)", "swi, sicstus, gnu, scryer"),
    ] {
        run(&["-g", goal]).complains(2, &[advice]);
    }
}

#[test]
fn why_sees_the_constraints_of_other_systems() {
    let goal =
        "fd_domain([X,Y], 1, 2), maximum(1, [X,Y]), fd_all_different([X,Y]), fd_labeling([X,Y])";
    let outcome = run(&["--why", goal]);
    assert!(format!("{outcome:?}").contains("maximum(1"), "{outcome:?}");
}

#[test]
fn own_propagators_that_creep_on_infinite_domains_stop() {
    let text = "clpfd:run_propagator(above(X, Y), _) :- fd_inf(Y, Least), X #> Least.
        above(X, Y) :- make_propagator(above(X, Y), P), init_propagator(Y, P), trigger_once(P).";
    program(
        text,
        &[
            "-g",
            "[X,Y] ins 0..sup, above(X, Y), above(Y, X), \\+ [X,Y] ins 0..5000",
        ],
    )
    .success();
}

checks! {
    "libraries.clp":
    a_mutdict_is_a_map,
    regular_expressions_match_as_in_pcre,
    regular_expressions_split_replace_and_fold,
    format_has_the_conversions_of_printf,
    format_fails_with_its_goal,
    when_checks_all_of_its_condition,
    powers_are_refused_before_they_are_computed,
}
