//! Signals and the time limit lose no output, no cleanup and no best solution.

use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::process::{Folder, TAUTEN, program};

/// Each model has a solution at once, and proving the optimum would take ages. The cost is the
/// number of holes for 20 pigeons.
const PROGRAM: &str = "
pigeons(Holes, Cost) :-
    length(Holes, 20), Holes ins 1..20, Cost in 1..20,
    maplist(#>=(Cost), Holes), apart(Holes).
apart([]).
apart([Hole|Holes]) :- maplist(#\\=(Hole), Holes), apart(Holes).

ready :- format(user_error, 'ready~n', []).

busy :-
    at_halt(writeln(halting)),
    open('log.txt', write, Log),
    setup_call_cleanup(true, (ready, write(Log, logged), writeln(buffered), repeat, fail), writeln(cleaned)).

% The sum of some even numbers should come close above an odd one.
parity(Counts, Excess) :-
    length(Counts, 40),
    foldl([Count, Sum, Sum+2*Count]>>(q:{Count >= 0, Count =< 1}), Counts, 0, Total),
    q:{Excess = Total - 41, Excess >= 0}.
:- use_module(q:library(clpq)).

ripples(Xs, Sum) :-
    length(Xs, 14), Xs::real(-9, 9), sum_of(Xs, Total),
    foldl({Total}/[X, Before, Before+sin(X*X+Total)+cos(X*Total)]>>true, Xs, 0, Sum).
sum_of(Xs, Sum) :- foldl([X, Before, Before+X]>>true, Xs, 0, Sum).
";

/// Sends a signal to a program once it says that it is ready. Gives its output and its errors.
fn signalled(folder: &Folder, arguments: &[&str], signal: Signal) -> (ExitStatus, String, String) {
    let mut child = Command::new(TAUTEN)
        .arg("p.clp")
        .args(arguments)
        .current_dir(folder.0.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut errors, mut text) = (BufReader::new(child.stderr.take().unwrap()), String::new());
    errors.read_line(&mut text).unwrap();
    assert_eq!(text, "ready\n");
    std::thread::sleep(std::time::Duration::from_millis(300));
    kill(Pid::from_raw(child.id() as i32), signal).unwrap();
    errors.read_to_string(&mut text).unwrap();
    let done = child.wait_with_output().unwrap();
    (done.status, String::from_utf8(done.stdout).unwrap(), text)
}

#[test]
fn a_signal_runs_cleanups_and_flushes_output() {
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let folder = Folder::with(&[("p.clp", PROGRAM)]);
        let (status, output, _) = signalled(&folder, &["-g", "busy"], signal);
        assert_eq!(output, "buffered\ncleaned\nhalting\n");
        assert_eq!(folder.read("log.txt"), "logged");
        match signal {
            Signal::SIGINT => assert_eq!(status.code(), Some(130)),
            _ => assert_eq!(status.signal(), Some(signal as i32)),
        }
    }
}

#[test]
fn sigterm_ends_the_repl() {
    let folder = Folder::with(&[("p.clp", PROGRAM)]);
    for goal in ["ready", "busy"] {
        let (status, ..) = signalled(&folder, &["-g", goal, "-i"], Signal::SIGTERM);
        assert_eq!(status.signal(), Some(Signal::SIGTERM as i32));
    }
}

#[test]
fn ctrl_c_shows_the_best_solution() {
    let folder = Folder::with(&[("p.clp", PROGRAM)]);
    let goal = "pigeons(Hs, C), labeling([min(C), on_solution(ready)], Hs)";
    let (status, output, errors) = signalled(&folder, &["-g", goal], Signal::SIGINT);
    assert_eq!((status.code(), &*output), (Some(130), ""));
    assert!(
        errors.contains("not proved optimal. Its objective is 20"),
        "{errors}"
    );
    assert!(errors.contains("[1, 2, 3, 4,"), "{errors}");
}

#[test]
fn the_time_limit_shows_the_best_solution_of_each_optimiser() {
    let labelled = "C = 20";
    for (query, shown) in [
        ("pigeons(_Hs, C), labeling([min(C)], _Hs)", labelled),
        ("pigeons(_Hs, C), labeling([maximize(-C)], _Hs)", labelled),
        (
            "pigeons(_Hs, C), freeze(C, true), labeling([min(C)], _Hs)",
            labelled,
        ),
        ("pigeons(_Hs, C), minimize(label(_Hs), C)", labelled),
        ("pigeons(_Hs, C), fd_minimize(label(_Hs), C)", labelled),
        ("parity(_Cs, E), q:bb_inf(_Cs, E, _)", "E = 1"),
        ("ripples([X|_], _S), global_minimize(_S, _)", "X"),
    ] {
        let outcome = program(PROGRAM, &["--time-limit", "2", "-q", query]);
        outcome.complains(2, &["time limit", "not proved optimal"]);
        let expected = format!("% The best solution so far, not proved optimal:\n{shown}");
        assert!(
            outcome.output.starts_with(&expected),
            "{query}: {outcome:?}"
        );
    }
}

#[test]
fn json_marks_a_solution_that_is_not_proved() {
    let query = "pigeons(_Hs, C), labeling([min(C)], _Hs)";
    let output = program(PROGRAM, &["--json", "--time-limit", "2", "-q", query]).output;
    let answer: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert_eq!(answer["bindings"]["C"], 20);
    assert_eq!(answer["proved"], false);
}

#[test]
fn a_programs_own_time_limit_shows_nothing() {
    let goal = "pigeons(Hs, C), catch(call_with_time_limit(0.3, minimize(label(Hs), C)), _, true)";
    let outcome = program(PROGRAM, &["-g", goal]);
    assert_eq!((outcome.status, &*outcome.errors), (0, ""));
}
