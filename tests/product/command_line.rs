//! Options, exit statuses, answers and diagnostics.

use crate::process::{answers, program, project, run, run_in};

#[test]
fn the_status_tells_success_failure_and_error_apart() {
    for (arguments, status) in [
        (["-g", "true"], 0),
        (["-g", "fail"], 1),
        (["-q", "fail"], 1),
        (["-g", "throw(x)"], 2),
        (["-g", "foo("], 2),
        (["-g", "halt(7)"], 7),
        (["missing.clp", "--json"], 2),
    ] {
        assert_eq!(run(&arguments).status, status, "{arguments:?}");
    }
    assert_eq!(program(":- fail.", &[]).status, 1);
    assert_eq!(program("p(.\n:- initialization(halt).", &[]).status, 2);
}

#[test]
fn a_goal_prints_only_what_it_prints() {
    assert_eq!(run(&["-g", "member(X, [1,2]), write(X)"]).success(), "1");
}

#[test]
fn a_query_prints_every_answer_or_the_first_few() {
    assert_eq!(answers("member(X, [1,2,3]), X < 3"), "X = 1 ;\nX = 2.");
    assert_eq!(
        run(&["-q", "between(1, inf, X)", "-n", "2"]).success(),
        "X = 1 ;\nX = 2.\n"
    );
    assert_eq!(
        answers("member(X, [a,b]), writeln(X)"),
        "a\nX = a ;\nb\nX = b."
    );
}

#[test]
fn an_answer_shows_bindings_domains_and_constraints() {
    for (query, answer) in [
        (
            "X = Y, Z = f(_, A, A), _Hidden = 1",
            "X = Y, Z = f(_, A, A).",
        ),
        ("X = (a :- b), Y = (-)", "X = (a:-b), Y = (-)."),
        ("X = f(X)", "X = f(X)."),
        ("X in 1..5, X #\\= 3", "X in 1..2\\/4..5."),
        (
            "[X,Y] ins 0..2, X*Y + X #= Z, X #> 0",
            "X in 1..2, Y in 0..2, Z in 1..6, X*Y+X#=Z.",
        ),
        (
            "length(L, 2), L ins 0..1, all_different(L)",
            "L = [_A, _B], _A in 0..1, _B in 0..1, all_different([_A, _B]).",
        ),
        ("X #> Y, dif(Z, a)", "X#>Y, dif(Z, a)."),
        ("X::real(0, 2), {X*X == 2}", "X:: 1.41421356237309... ."),
        ("X::real(0.1, inf)", "X::real(0.09999999999999999, inf)."),
    ] {
        assert_eq!(answers(query), answer);
    }
}

#[test]
fn json_has_one_exact_object_for_each_answer() {
    let query = "member(A, [1,2]), B is 2^70, C = f(\"s\", ['a\"'|_]), D #\\= 3, D #> 0, E::real(0,1), D #< F";
    let output = run(&["--json", "-q", query]).success();
    let expected = r#"{"bindings":{"A":1,"B":1180591620717411303424,"C":{"functor":"f","arguments":[{"string":"s"},{"elements":["a\""],"tail":{"variable":"_"}}]}},"domains":{"D":[[1,2],[4,null]],"F":[[2,null]]},"intervals":{"E":[0,1]},"constraints":["D#<F"]}"#;
    assert_eq!(
        output.lines().collect::<Vec<_>>(),
        [expected, &expected.replace("\"A\":1", "\"A\":2")]
    );
}

#[test]
fn a_file_that_runs_nothing_gets_a_hint() {
    program(":- use_module(library(clpfd)).\np.", &[]).complains(0, &["-g", "-i"]);
    assert_eq!(program(":- true.", &[]).errors, "");
}

#[test]
fn an_error_names_its_place_its_clause_and_the_likely_fix() {
    let outcome = program(
        "main :-\n    lenght([], N),\n    write(N).",
        &["-g", "main"],
    );
    let expected = "p.clp:2:5: error: unknown predicate lenght/2\n 2 |     lenght([], N),\n   |     ^^^^^^^^^^^^^\n   \
        = in a clause of main/0\n   = did you mean length/2?\n";
    assert_eq!((outcome.status, &*outcome.errors), (2, expected));
}

#[test]
fn common_slips_get_a_pointed_hint() {
    for (goal, hint) in [
        ("X #<= 3", "#=<"),
        ("X #= 1.5", "{...}"),
        ("X #= Y / 2", "//"),
        ("write (a, b)", "space"),
        ("X ≤ 3", "=<"),
        ("X = “a”", "“"),
        ("X is 3 − 1", "−"),
        ("X in 1..3, Y is X + 1", "#="),
        (
            "Vs = [Low, High], Low in 1..3, labeling([ff], Vs)",
            "High has no finite domain",
        ),
        ("{X == foo(1)}", "foo/1"),
        ("X is nan, {Y == X}", "NaN"),
        ("use_module(library(socket))", "library(socket)"),
    ] {
        program(&format!("main :- {goal}."), &["-g", "main"]).complains(2, &["p.clp:1:", hint]);
    }
    program("p :- a\nq :- b.", &[]).complains(2, &["full stop"]);
}

#[test]
fn a_script_gets_its_arguments() {
    let script = "#!/usr/bin/env tauten\n:- initialization(main, main).\nmain(Arguments) :- print(Arguments).";
    assert_eq!(
        program(script, &["a", "-v", "b c"]).success(),
        "[a,'-v','b c']"
    );
}

#[test]
fn piped_input_is_a_dialogue() {
    let input = "member(X,\n  [1,2,3]).\n;\nfoo(.\n[user].\np(7).\nend_of_file.\np(Y).\nread(T).\nhello.\nX in 1..2, X #> 5.\n";
    let outcome = run_in(&project(""), &[], input);
    assert_eq!(
        outcome.output,
        "X = 1 ;\nX = 2.\ntrue.\nY = 7.\nT = hello.\nfalse.\n"
    );
    outcome.complains(0, &["syntax error", "why("]);
}

#[test]
fn version_help_and_completions_are_there() {
    assert_eq!(
        run(&["--version"]).success(),
        format!("tauten {}\n", env!("CARGO_PKG_VERSION"))
    );
    assert!(run(&["--help"]).success().contains("Exit status"));
    assert!(
        run(&["--completions", "bash"])
            .success()
            .contains("--memory-limit")
    );
}

#[test]
fn set_changes_a_parameter_of_the_search_and_refuses_nonsense() {
    let goal = "length(L, 7), L ins 1..6, all_different(L), \\+ label(L), statistics(conflicts, N), write(N)";
    assert_eq!(run(&["-g", goal]).success(), "0");
    let eager = ["named_start_work=20000", "min_ratio=15"].map(|it| format!("--set=sharing.{it}"));
    assert_ne!(run(&[&eager[0], &eager[1], "-g", goal]).success(), "0");
    assert!(run(&["--set", "help"]).success().contains("lns.share=2\n"));
    for setting in ["lns.share", "lns.share=0", "lns.shares=1"] {
        assert_eq!(run(&["--set", setting, "-g", "true"]).status, 2);
    }
}
