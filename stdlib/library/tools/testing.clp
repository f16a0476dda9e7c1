% Unit tests in the form of library(plunit). The verdict on a test is passed,
% skipped or failed.

:- dynamic unit/3.              % Name, Module, Options
:- dynamic unit_file/2.         % Module, File

%! begin_tests(+Unit)
%! begin_tests(+Unit, +Options)
%! end_tests(+Unit)
%  Directives around the clauses test(Name) :- Goal and test(Name, Options) :- Goal.
%  The options of a unit are setup(Goal), cleanup(Goal), condition(Goal) and
%  blocked(Reason).

begin_tests(Unit) :-
    begin_tests(Unit, []).

begin_tests(Unit, Options) :-
    '$check_options'(begin_tests/2, Options, [setup(_), cleanup(_), condition(_), blocked(_), concurrent(_)]),
    atom_concat(plunit_, Unit, Module),
    retractall(unit(Unit, _, _)),
    assertz(unit(Unit, Module, Options)),
    '$switch_module'(Module),
    source_location(File, _),
    assertz(unit_file(Module, File)),
    discontiguous(Module:[test/1, test/2]).

end_tests(_) :-
    '$switch_module'([]).

%! run_tests
%! run_tests(+Units)
%  Runs the tests, reports on standard error, and fails if any does. Unit:Test
%  names one test. A test has the options of a unit, and fail, throws(Ball),
%  error(Formal), error(Formal,Context), true(Condition), all(X == List),
%  set(X == List), nondet, forall(Generator), timeout(Seconds) and fixme(Reason).

run_tests :-
    findall(Unit, unit(Unit, _, _), Units),
    run_tests(Units).

run_tests(Given) :-
    flatten([Given], Wanted),
    maplist(unit_verdicts, Wanted, Lists),
    append(Lists, Verdicts),
    maplist(occurrences(Verdicts), [passed, failed, skipped], [Passed, Failed, Skipped]),
    format(user_error, "% ~d of ~d tests passed", [Passed, Passed+Failed]),
    (   Skipped > 0
    ->  format(user_error, ", and ~d skipped~n", [Skipped])
    ;   nl(user_error)
    ),
    Failed =:= 0.

occurrences(Verdicts, Verdict, Count) :-
    aggregate_all(count, member(Verdict, Verdicts), Count).

unit_verdicts(Wanted, Verdicts) :-
    (   Wanted = Unit:Chosen
    ->  flatten([Chosen], Names)
    ;   Unit-Names = Wanted-[_]
    ),
    (   unit(Unit, Module, Options)
    ->  true
    ;   existence_error(unit_test, Unit)
    ),
    findall(Offset-Test, test_of(Module, Names, Offset, Test), Pairs),
    keysort(Pairs, InOrder),
    pairs_values(InOrder, Tests),
    (   Tests == [],
        ground(Names)
    ->  existence_error(unit_test, Wanted)
    ;   true
    ),
    Run = ( member(Test, Tests), test_verdict(Unit, Module, Test, Verdict) ),
    format(string(Subject), "the unit ~q", [Unit]),
    findall(Verdict, guarded(Subject, Module, Options, prepared(Module, Options, Run), Verdict), Verdicts).

test_of(Module, Names, Offset, test(Name, Options, Body, Place)) :-
    member(Head-Given, [test(Name)-[], test(Name, Given)-Given]),
    clause(Module:Head, Written, Reference),
    \+ \+ memberchk(Name, Names),
    expand_notation(Module:(Head = Head, Written), Module:(_, Body)),
    flatten([Given], Options),
    (   '$clause_place'(Reference, File, Line, Offset)
    ->  is_part_of_unit(File, Module),
        format(string(Place), "~w:~d: ", [File, Line])
    ;   Offset-Place = last-""
    ).

% A file that a unit loads may have a predicate test/1 that is no test.
is_part_of_unit(File, Module) :-
    (   unit_file(Module, File)
    ->  true
    ;   \+ '$is_loaded_file'(File)
    ).

test_verdict(Unit, Module, test(Name, Options, Body, Place), Verdict) :-
    '$check_options'(test/2, Options,
                     [ setup(_), cleanup(_), condition(_), blocked(_), forall(_), timeout(_), fixme(_),
                       nondet, fail, false, true, true(_), all(_), set(_), throws(_), error(_), error(_, _),
                       _ = _, _ == _, _ =:= _, _ =@= _, _ \= _, _ \== _, _ =\= _, _ < _, _ =< _, _ > _, _ >= _
                     ]),
    format(string(Subject), "~sthe test ~q of ~q", [Place, Name, Unit]),
    given(forall, Options, Each),
    Run = prepared(Module, Options, judge(Subject, Module, Body, Options, Verdict)),
    guarded(Subject, Module, Options, ( Module:Each, guarded(Subject, Module, [], Run, Verdict) ), Verdict).

given(Name, Options, Goal) :-
    Option =.. [Name, Given],
    (   memberchk(Option, Options)
    ->  Goal = Given
    ;   Goal = true
    ).

% Run gives the verdicts, unless the options say that it is not to run.
guarded(Subject, Module, Options, Run, Verdict) :-
    given(condition, Options, Condition),
    catch((   \+ memberchk(blocked(_), Options),
              Module:Condition
          ->  call(Run)
          ;   Verdict = skipped
          ),
          Ball,
          report(Subject, raised(Ball), Verdict)).

prepared(Module, Options, Run) :-
    given(setup, Options, Setup),
    given(cleanup, Options, Cleanup),
    (   Module:Setup
    ->  call_cleanup(Run, Module:Cleanup)
    ;   throw(setup_failed)
    ).

judge(Subject, Module, Body, Options, Verdict) :-
    (   memberchk(timeout(Seconds), Options)
    ->  Limited = call_with_time_limit(Seconds, Try)
    ;   Limited = Try
    ),
    Try = outcome(Module, Body, Options, Outcome),
    catch(Limited, Ball, Outcome = raised(Ball)),
    (   fault(Outcome, Module, Options, Fault)
    ->  (   memberchk(fixme(_), Options)
        ->  Verdict = skipped
        ;   report(Subject, Fault, Verdict)
        )
    ;   (   Outcome == succeeded(nondet),
            \+ memberchk(nondet, Options)
        ->  format(user_error, "warning: ~s left a choice point~n", [Subject])
        ;   true
        ),
        Verdict = passed
    ).

outcome(Module, Body, Options, Outcome) :-
    (   member(Option, Options),
        memberchk(Option-Arrange, [all(Comparison)-(=), set(Comparison)-sort])
    ->  Comparison =.. [Test, Template, Expected],
        findall(Template, Module:Body, Solutions),
        maplist(Arrange, [Solutions, Expected], [Found, Wanted]),
        Outcome = solutions(Test, Found, Wanted)
    ;   call_cleanup(Module:Body, IsLast = true),
        (   IsLast == true
        ->  Outcome = succeeded(det)
        ;   Outcome = succeeded(nondet)
        )
    ->  true
    ;   Outcome = failed
    ).

% The outcome is not what the options ask for.
fault(raised(Ball), _, Options, raised(Ball)) :-
    \+ ( expected_ball(Options, Expected), subsumes_term(Expected, Ball) ).
fault(Outcome, _, Options, no_exception(Expected)) :-
    Outcome \= raised(_),
    expected_ball(Options, Expected).
fault(failed, _, Options, failed) :-
    \+ expects_failure(Options).
fault(succeeded(_), _, Options, succeeded) :-
    expects_failure(Options).
fault(succeeded(_), Module, Options, untrue(Condition)) :-
    member(Option, Options),
    condition(Option, Condition),
    \+ Module:Condition.
fault(solutions(Test, Found, Wanted), Module, _, untrue(Condition)) :-
    \+ maplist(Module:Test, Found, Wanted),
    Condition =.. [Test, Found, Wanted].

expects_failure(Options) :-
    ( memberchk(fail, Options) ; memberchk(false, Options) ).

expected_ball(Options, Ball) :-
    member(Option, Options),
    memberchk(Option-Ball,
              [throws(Any)-Any, error(Formal)-error(Formal, _), error(Formal, Context)-error(Formal, Context)]).

condition(true(Condition), Condition).
condition(Comparison, Comparison) :-
    functor(Comparison, Name, 2),
    memberchk(Name, [=, ==, =:=, =@=, \=, \==, =\=, <, =<, >, >=]).

report(Subject, Fault, failed) :-
    format(user_error, "error: ~s failed~@~n", [Subject, cause(Fault)]).

cause(failed).
cause(succeeded) :-
    format(": its goal was meant to fail").
cause(untrue(Condition)) :-
    format(": ~p is not true", [Condition]).
cause(no_exception(Ball)) :-
    format(": it did not throw ~p", [Ball]).
cause(raised(Ball)) :-
    (   Ball == setup_failed
    ->  format(": its setup failed")
    ;   Ball = error(_, _)
    ->  message_to_string(Ball, Text),
        format(": ~s", [Text])
    ;   format(": it threw ~p", [Ball])
    ).
