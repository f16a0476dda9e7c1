% Decides within a time limit whether the constraints on some variables have a solution.

%! '$within'(+Seconds, :Goal, -Outcome)
%  Runs Goal once. Outcome is true, false or timeout. A time limit that was set
%  further out and ends sooner still throws.

'$within'(Seconds, Goal, Outcome) :-
    get_time(Start),
    (   catch(( call_with_time_limit(Seconds, Goal), Outcome = true ),
              time_limit_exceeded,
              timed_out(Start+Seconds, Outcome))
    ->  true
    ;   Outcome = false
    ).

timed_out(End, timeout) :-
    get_time(Now),
    (   Now+0.001 >= End
    ->  true
    ;   throw(time_limit_exceeded)
    ).

%! '$satisfiability'(+Vars, -Verdict)
%  Verdict is holds, refuted or unknown. It binds nothing else.

'$satisfiability'(Vars, Verdict) :-
    findall(Found, ( once(solved(Vars)), leaf_verdict(Vars, Found) ), Leaves),
    (   Leaves == []
    ->  Verdict = refuted
    ;   Leaves == [holds]
    ->  Verdict = holds
    ;   holds_within(10, Vars)
    ->  Verdict = holds
    ;   \+ rational_relaxation(Vars)
    ->  Verdict = refuted
    ;   holds_within(10_000, Vars)
    ->  Verdict = holds
    ;   Verdict = unknown
    ).

holds_within(Width, Vars) :-
    \+ \+ ( maplist(confine(Width), Vars),
            once(solved(Vars)),
            leaf_verdict(Vars, holds)
          ).

% Searches over all of Vars but the integers that have no bounds.
solved(Vars) :-
    include(var, Vars, Open),
    (   include(is_finite, Open, Finite),
        Finite = [_|_]
    ->  labeling([auto], Finite),
        solved(Open)
    ;   include(is_boolean, Open, Booleans),
        Booleans = [_|_]
    ->  labeling(Booleans),
        solved(Open)
    ;   include(is_real, Open, Reals),
        solve(Reals, [proof(_)])
    ).

is_finite(Var) :-
    \+ is_real(Var),
    \+ clp_type(Var, _),
    fd_size(Var, Size),
    Size \== sup.

is_boolean(Var) :-
    get_attr(Var, '$booleans', _).

is_real(Var) :-
    interval(Var),
    \+ fd_var(Var),
    \+ clp_type(Var, _).

leaf_verdict(Vars, Verdict) :-
    (   member(Var, Vars),
        ( fd_var(Var) ; '$awaits_linearity'(Var) )
    ->  Verdict = unknown
    ;   Verdict = holds
    ).

% Gives an integer the bounds that it lacks, so that a search may find a solution.
confine(Width, Var) :-
    (   fd_var(Var),
        fd_size(Var, sup)
    ->  fd_inf(Var, Low),
        fd_sup(Var, High),
        (   integer(Low)
        ->  Var #=< Low+Width
        ;   integer(High)
        ->  Var #>= High-Width
        ;   abs(Var) #=< Width
        )
    ;   true
    ).

% The comparisons among the integers have a solution over the rationals.
rational_relaxation(Vars) :-
    copy_term(Vars, _, Goals),
    maplist(post_relaxed, Goals).

post_relaxed(Goal) :-
    (   relaxed(Goal, Comparison)
    ->  catch('$linear_constraints'(clpq, Comparison), error(_, _), true)
    ;   true
    ).

relaxed(Left #= Right, Left = Right).
relaxed(Left #=< Right, Left =< Right).
relaxed(Left #>= Right, Left >= Right).
relaxed(Left #< Right, Left+1 =< Right).
relaxed(Left #> Right, Left >= Right+1).
relaxed(Var in Low..sup, Var >= Low) :-
    integer(Low).
relaxed(Var in inf..High, Var =< High) :-
    integer(High).
relaxed(Var in Low..High, (Var >= Low, Var =< High)) :-
    integer(Low),
    integer(High).
