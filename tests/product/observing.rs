//! why/1, explain/1, statistics, the tracer and pictures. The examples have whole derivations.

use crate::process::{Folder, checks, holds, program, project, run};

fn why(text: &str, goal: &str) -> (i32, String) {
    let outcome = program(text, &["--why", goal]);
    (outcome.status, outcome.output)
}

#[test]
fn why_names_the_constraints_even_where_propagation_has_bound_their_variables() {
    let (status, output) = why(
        "p :-\n X #= 3,\n Z in 1..9,\n Y #= X + 1,\n Y #< Z - 5.",
        "p",
    );
    let lines = [
        "p.clp:2: X #= 3",
        "p.clp:3: Z in 1..9",
        "p.clp:4: Y #= X + 1",
        "p.clp:5: Y #< Z - 5",
    ];
    assert!(
        status == 1 && lines.iter().all(|line| output.contains(line)),
        "{output}"
    );
}

checks! {
    "conflicts.clp":
    why_finds_a_conflict_that_takes_labeling,
    why_finds_a_conflict_that_takes_a_search_over_reals,
    why_finds_each_kind_of_constraint_in_a_conflict,
    why_searches_where_the_goal_does_not,
    why_looks_past_an_answer_that_has_no_solution,
    why_sees_a_propagator_of_the_program,
    why_shrinks_the_conflict_of_a_large_project,
}

#[test]
fn why_is_tested_on_every_constraint_of_the_reference() {
    let mut engine = tauten::Engine::new();
    let checks = std::fs::read_to_string(project("tests/checks/conflicts.clp")).unwrap();
    engine.consult(&checks).unwrap();
    for entry in tauten_stdlib::catalogue() {
        let inputs = [("N", entry.name.into()), ("A", entry.arity.into())];
        let found = engine.query("is_untested(N, A)", &inputs).unwrap().next();
        assert!(
            found.is_none(),
            "{} needs a clause of refuted/2 in tests/checks/conflicts.clp",
            entry.modes
        );
    }
}

#[test]
fn why_gives_constraints_the_meaning_that_they_have_in_the_dialect() {
    run(&["--dialect", "gnu", "-g", "why(X #< 0, [_])"]).success();
}

#[test]
fn why_says_what_it_has_not_proved() {
    let (status, output) = why("", "[A,B,C] ins 1..2, all_different([A,B,C])");
    assert!(
        status == 1 && output.contains("does not search"),
        "{output}"
    );
    // No integers solve this, but nothing here can prove it.
    let (status, output) = why("", "X*X - 3*Y*Y #= 2");
    assert!(status == 0 && output.contains("undecided"), "{output}");
    let (status, output) = why("", "X in 0..9, X*X - 3*Y*Y #= 2");
    assert!(
        status == 1 && output.contains("not proved minimal"),
        "{output}"
    );
}

#[test]
fn explain_shows_a_constraint_whose_variables_are_not_all_integers() {
    let goal =
        "explain((X in 1..2, zcompare(Order, X, 5), inverse([2,1], Ys))), Order-Ys == (<)-[2,1]";
    assert!(run(&["-g", goal]).success().contains("[3] inverse"));
}

#[test]
fn why_shows_the_instance_of_a_constraint_in_a_loop() {
    let text = concat!(
        "p(Slots) :- length(Slots, 3), Slots ins 1..2, rising(Slots).\n",
        "rising([_]).\n",
        "rising([A,B|T]) :- A #< B, rising([B|T]).",
    );
    assert!(
        why(text, "p(_)")
            .1
            .contains("p.clp:3: A #< B\n      as Slots[2] #< Slots[3]")
    );
}

#[test]
fn why_copes_with_a_program_that_needs_the_values() {
    let (_, output) = why("p :- N #= 1 + 1, M is N * 2, X in 0..M, X #> 7.", "p");
    assert!(
        output.contains("as X in 0..4") && output.contains("These 2"),
        "{output}"
    );
}

#[test]
fn why_says_when_constraints_are_not_to_blame() {
    assert!(
        matches!(why("", "X in 1..3, label([X]), X > 5"), (1, text) if text.contains("another reason"))
    );
    assert!(matches!(why("", "X in 1..3"), (0, text) if text.contains("succeeds")));
}

#[test]
fn a_derivation_nests_decisions_and_is_cut_when_long() {
    let goal = "[X,Y,Z] ins 1..2, all_different([X,Y,Z]), label([X])";
    let outcome = run(&["--explain", goal]);
    assert_eq!(outcome.status, 1);
    assert!(
        outcome.output.contains("try X = 1\n      GIVEN")
            && outcome.output.contains("no value is left"),
        "{}",
        outcome.output
    );
    let cut = run(&["--explain", goal, "--steps", "2"]).output;
    assert!(cut.lines().count() == 3 && cut.contains("--steps"), "{cut}");
}

#[test]
fn statistics_count_the_search_and_blame_source_lines() {
    let text =
        "p :- Vs = [A,B,C,D], Vs ins 0..20,\n A*B #= C*D + 101,\n A #< 19,\n label(Vs), fail.";
    program(text, &["--stats", "-g", "p"]).complains(
        1,
        &[
            "nodes",
            "propagations",
            "ran most",
            "failed most",
            "p.clp:2  A*B #= C*D + 101",
        ],
    );
    holds("X in 1..4, forall(label([X]), true), statistics(nodes, 6), statistics(failures, 0)");
}

#[test]
fn the_tracer_shows_four_ports_and_domains() {
    let outcome = program(
        "p(1).\np(2).\nq(X) :- p(X), X > 1.",
        &["-g", "X in 1..5, trace, q(X), notrace, p(_)"],
    );
    let ports: Vec<_> = outcome
        .errors
        .lines()
        .map(|line| line.trim().replace(|c: char| c.is_ascii_digit(), ""))
        .collect();
    let expected = [
        "Call: () q(_), _ in ..",
        "Call: () p(_), _ in ..",
        "Exit: () p()",
        "Call: () >",
        "Fail: () >",
        "Redo: () p()",
        "Exit: () p()",
        "Call: () >",
        "Exit: () >",
        "Exit: () q()",
    ];
    assert_eq!(ports, expected);
}

#[test]
fn pictures_have_their_parts_and_escape_text() {
    let folder = Folder::with(&[]);
    let tree = "search_tree(([X,Y] ins ['<a>','b&c'], dif(X,Y), label([X,Y])), 't.svg')";
    let big = "search_tree((length(L,9), L ins 0..1, label(L)), 'big.svg')";
    folder
        .run(&[
            "-g",
            tree,
            "-g",
            big,
            "-g",
            "[X,Y]::real(-2,2), {X*X + Y*Y =< 1}, paving([X,Y], 0.2, 'p.svg')",
        ])
        .success();
    let tree = folder.read("t.svg");
    assert!(
        tree.matches("class=\"solution\"").count() == 2
            && tree.contains("&lt;a&gt;")
            && tree.contains("b&amp;c"),
        "{tree}"
    );
    assert!(
        folder.read("big.svg").contains("class=\"folded\"")
            && folder.read("big.svg").contains("512 solutions")
    );
    assert!(
        folder.read("p.svg").contains("class=\"inside\"")
            && folder.read("p.svg").contains("class=\"undecided\"")
    );
}

#[test]
fn the_work_of_a_copied_constraint_is_not_put_down_to_another() {
    let goal = "explain((X #< Y, [X,Y] ins 1..9, copy_term(X-Y, _-B), B #< 4))";
    let output = crate::process::run(&["-g", goal]).success();
    let (_, last) = output.split_once("[3] B #< 4").unwrap();
    assert!(
        last.contains("1..8 -> 1..2") && !last.contains("by [2]"),
        "{output}"
    );
}

#[test]
fn a_search_tree_marks_each_solution_that_the_search_has_met() {
    let folder = Folder::with(&[]);
    // From the left, X+Y has the values 3, 4 and 5, each of which is an improvement.
    let model = "[X,Y] ins 1..3, X #< Y";
    for (search, marks, summary) in [
        ("maximize(label([X,Y]), X+Y)", 3, "1 solution, and 2 found"),
        ("minimize(label([X,Y]), X+Y)", 1, "1 solution<"),
        (
            "labeling([maximize(X+Y)], [X,Y])",
            4,
            "1 solution, and 3 found",
        ),
        ("X = 1, Y = 2, sat(A+B), labeling([A,B])", 3, "3 solutions<"),
        ("( label([X,Y]) ; true )", 4, "4 solutions<"),
    ] {
        let goal = format!("search_tree(({model}, {search}), 't.svg')");
        folder.run(&["-g", &goal]).success();
        let tree = folder.read("t.svg");
        assert_eq!(tree.matches("class=\"solution\"").count(), marks, "{tree}");
        assert!(tree.contains(summary), "{tree}");
    }
}
