//! Arrays, comprehensions, and named and soft constraints.

use crate::process::{Folder, answers, checks, program, run};

checks! {
    "notation.clp":
    subscripts_select_cells_rows_and_columns,
    arrays_have_ranges_lengths_or_keys,
    many_keys_are_found_in_each_order,
    long_lists_are_indexed_in_comprehensions,
    bad_arrays_and_indices_are_errors,
    an_unknown_index_posts_element,
    comprehensions_iterate_filter_and_generate,
    comprehensions_share_and_never_copy,
    a_qualifier_must_not_change_a_shared_variable,
    notation_is_evaluated_at_the_innermost_goal,
    heads_asserted_rules_and_grammars_take_notation,
    recursion_through_qualifiers_goes_deep,
    arrays_are_accepted_for_lists,
    aggregates_of_known_values,
    aggregates_agree_with_brute_force,
}

checks! {
    "modelling.clp":
    the_roster_refuses_the_cheaper_wishes,
    without_an_objective_each_solution_comes_once,
    objectives_count_in_their_order,
    replanning_changes_as_little_as_it_can,
    soft_constraints_and_relax_agree_with_brute_force,
    relax_gives_up_a_name_as_a_whole,
    a_plan_is_checked_in_full_or_in_part,
    the_pareto_front_agrees_with_brute_force,
}

#[test]
fn comprehensions_survive_constant_garbage_collection() {
    let goal = "set_prolog_flag(collection_interval, 0), comprehensions_iterate_filter_and_generate, \
        comprehensions_share_and_never_copy, a_qualifier_must_not_change_a_shared_variable, \
        long_lists_are_indexed_in_comprehensions, an_unknown_index_posts_element";
    run(&["tests/checks/notation.clp", "-g", goal]).success();
}

#[test]
fn an_index_out_of_range_names_the_array_the_index_and_the_line() {
    let text = "p :- array(Shift, [[ann], 1..3]),
        all([Shift[ann,D] #=
             Shift[ann,D+1] || D in 1..3]).";
    program(text, &["-g", "p"]).complains(
        2,
        &[
            "p.clp:3:14:",
            "index 4",
            "Shift[ann,D+1]",
            "dimension 2 of Shift has the indices 1..3",
        ],
    );
}

#[test]
fn a_qualifier_that_changes_a_shared_variable_names_it() {
    program("p(I, L) :- L = [I || I in 1..3].", &["-g", "p(_, _)"])
        .complains(2, &["p.clp:1:", "binds or constrains I", "another name"]);
    run(&["-g", "array(X, 3, 0..1), _ = [I || I in 1..3, X[I] #> 0]"])
        .complains(2, &["constrains a variable of X"]);
}

#[test]
fn answers_and_listings_show_the_notation() {
    assert_eq!(
        answers("array(X, [[a,b]], 0..1), count([V #= 1 || V in X]) #< 2, soft(w, X[a] #= 1, 3)"),
        "X = array([keys(a, b)], row(_, _)),\nX[a] in 0..1,\nX[b] in 0..1,\n\
         count([X[a]#=1, X[b]#=1])#<2,\nsoft(w, X[a]#=1, 3)."
    );
    assert_eq!(
        answers("_L = [1,2], freeze(I, all([_L[J] > 0 || J in 1..I]))"),
        "freeze(I, (_A=[1, 2], all([_A[_B]>0 || _B in 1..I])))."
    );
    let clause = "p(M, [M[I, *] || I in 1..2]) :-\n    M[1][2] in 0..1.\n";
    assert_eq!(
        program(clause, &["-g", "listing(p)"]).success().trim_end(),
        clause.trim_end()
    );
}

#[test]
fn the_notation_works_in_modules_rules_and_tests() {
    let module = ":- module(m, [doubled/1]).
        item(1). item(2).
        twice(I, V) :- V is 2*I.
        doubled(X) :- array(X, 2), all([twice(I, X[I]) || item(I)]).";
    let main = ":- use_module(m), use_module(library(chr)).
        :- chr_constraint firsts/2.
        firsts(Rows, Firsts) <=> Firsts = [Row[1] || Row in Rows].
        item(7).
        :- begin_tests(t).
        test(cells) :- doubled(X), X[*] == [2,4], [I || item(I)] == [7].
        test(rule) :- firsts([[a],[b]], [a,b]).
        :- end_tests(t).";
    let folder = Folder::with(&[("m.clp", module), ("p.clp", main)]);
    folder.run(&["p.clp", "-g", "run_tests"]).success();
}

#[test]
fn a_programs_own_definitions_win_and_leave_the_library_alone() {
    let text =
        "array(a, b, c). all(mine). optimize(x, y). soft(1, 2, 3). named(n, m). element(_, _, no).
        main :- array(a, b, c), all(mine), optimize(x, y), soft(1, 2, 3), named(n, m),
            array(X, 2), X[*] = [4,5], X[I] #= 5, optimize(I), I == 2.";
    program(text, &["-g", "main"]).success();
}

#[test]
fn long_and_deep_notation_is_no_crash() {
    let long = format!("p(L) :- _ = [{}L[1]].", "L[1], ".repeat(20_000));
    program(&long, &["-g", "p([a])"]).success();
    let deep = format!(
        "p(L) :- _ = {}1{}.",
        "L[".repeat(20_000),
        "]".repeat(20_000)
    );
    program(&deep, &[]).complains(2, &["nest at most"]);
}
