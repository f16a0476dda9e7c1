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
fn a_comprehension_is_no_goal() {
    program("p(X) :- [X[I] #= 1 || I in 1..2].", &[]).complains(2, &["p.clp:1:", "write all("]);
}

#[test]
fn a_goal_that_fails_is_reported_as_it_was_written() {
    run(&["-g", "L = [1], L[1] > 1"]).complains(1, &["_[1]>1"]);
    program(":- [I || I in 1..2] = [].", &[]).complains(1, &["[_ || _ in 1..2]=[]"]);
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

const WARD: &str = "ward(X) :-
    array(X, [[ann,bob], 1..28], 0..2),
    all([count([X[P,D] #= S || P in [ann,bob]]) #>= 1 || D in 1..28, S in 1..2]),
    soft(wish, X[bob,12] #= 0, 1),
    named(leave(ann,12), [X[ann,11] #>= 0, X[ann,12] #= 0]),
    optimize(X).";

#[test]
fn why_reports_names_and_names_cells_by_their_subscripts() {
    assert_eq!(
        program(WARD, &["--why", "ward(_)"]).output,
        "These 3 constraints cannot all hold:

  p.clp:3: count([X[ann,12]#=1,X[bob,12]#=1]) #>= 1
  p.clp:3: count([X[ann,12]#=2,X[bob,12]#=2]) #>= 1
  p.clp:5: leave(ann,12)

The domains are those of:

  p.clp:2: array(X, [[ann,bob], 1..28], 0..2)

Without any one of the constraints, the others can hold.
"
    );
    let as_list = "why(ward(_), Goals), memberchk(named(leave(ann,12), _), Goals), \\+ (all(Goals), optimize(Goals))";
    program(WARD, &["-g", as_list]).success();
    let at_prompt = run(&["-q", "why((array(Y, 2, 0..1), Y[1] #> Y[2] + 1))"]);
    let observed = run(&["--why", "array(Y, 2, 0..1), Y[1] #> Y[2] + 1"]);
    assert!(
        at_prompt.output.starts_with(&observed.output),
        "{observed:?}"
    );
    assert!(at_prompt.output.contains("Y[1] #> Y[2]+1"), "{at_prompt:?}");
}

#[test]
fn tables_and_numbers_are_read_as_facts_and_lists() {
    let folder = Folder::with(&[
        ("need.csv", "Day;Start;Hours\n1;8:30;7,5\n2;10 pm;8\n"),
        ("n.txt", "# two jobs\n2 3\n\n 1.5, -4 % a comment\n"),
        ("bad.txt", "1 2\n3 1,5\n"),
    ]);
    let goal = "T = need(day:integer, start:time, hours:number), \
        csv_read_facts('need.csv', T), csv_read_facts('need.csv', T), \
        [D-S-H || need(D, S, H)] == [1-510-7.5, 2-1320-8], \
        read_numbers('n.txt', [2,3,1.5,-4]), read_number_rows('n.txt', [[2,3], [1.5,-4]]), \
        Rows = [[D, S+30, H] || need(D, S, H)], Columns = [day, end:time, hours], \
        csv_write_table('out.csv', Columns, Rows, [decimal(',')]), json_write_table('out.json', Columns, Rows), \
        json_read_file('out.json', Json), Json[2] == json([day=2, end='22:30', hours=8])";
    folder.run(&["-g", goal]).success();
    assert_eq!(
        folder.read("out.csv"),
        "day;end;hours\r\n1;09:00;\"7,5\"\r\n2;22:30;8\r\n"
    );
    folder
        .run(&["-g", "read_numbers('bad.txt', _)"])
        .complains(2, &["bad.txt, line 2", "1,5"]);
}

#[test]
fn a_matrix_is_read_with_the_headings_that_it_has() {
    let read = |text: &str, options: &str| {
        let query = format!("csv_read_array('m.csv', _X, [{options}]), array(_X, D), R = _X[*,*]");
        Folder::with(&[("m.csv", text)]).run(&["-q", &query])
    };
    for (text, options, expected) in [
        ("1,2\n,\n", "", "D = [1..2, 1..2], R = [[1, 2], [_, _]]"),
        (";a;b\nx;1,5;2\n", "", "D = [[x], [a, b]], R = [[1.5, 2]]"),
        (
            "May,,\n,,\nName,1,2\nann,off,\n",
            "",
            "D = [[ann], 1..2], R = [[off, _]]",
        ),
        (
            "a,b\n1,2\n",
            "headings(columns)",
            "D = [1..1, [a, b]], R = [[1, 2]]",
        ),
        (
            "x,7,8\ny,9,9\n",
            "headings(rows)",
            "D = [[x, y], 1..2], R = [[7, 8], [9, 9]]",
        ),
    ] {
        assert_eq!(
            read(text, options).success(),
            format!("{expected}.\n"),
            "{text}"
        );
    }
    read("a,b\n1,2\n", "").complains(2, &["m.csv, line 1", "headings(columns)"]);
    read("1,2\n3\n", "").complains(2, &["m.csv, line 2", "differ in length"]);
    read(",a\nx,1\nx,2\n", "").complains(2, &["m.csv, lines 2 and 3"]);
}

#[test]
fn arrays_of_each_rank_survive_csv_and_json() {
    let text = "main :- forall(member(Dimensions, [[[a,b]], [[ann,'Bob, jr'], 0..2], [2, [x,y], [p,q,r]]]), check(Dimensions)),
            csv_write_array('plain.csv', [[1,2], [3,4]], [headings(none)]),
            catch(( to_array([[1], [2,3]], _), fail ), error(domain_error(rectangular_array, _), _), true).
        check(Dimensions) :-
            array(X, Dimensions), array_cells(X, [0.5, _|Cells]), foldl([C,B,C]>>succ(B, C), Cells, 0, _),
            length(Dimensions, Rank),
            csv_write_array('x.csv', X, [decimal(',')]), csv_read_array('x.csv', Y, [rank(Rank)]), Y =@= X,
            json_write_array('x.json', X), json_read_array('x.json', Z), Z =@= X.";
    let folder = Folder::with(&[("p.clp", text)]);
    folder.run(&["p.clp", "-g", "main"]).success();
    assert_eq!(folder.read("plain.csv"), "1,2\r\n3,4\r\n");
}
