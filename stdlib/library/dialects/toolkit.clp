% The searches of clpBNR's toolkit, over those that are built in.

%! iterate_until(+Count, :Test, :Goal)
%  Calls Goal up to Count times, until Test succeeds after it.

iterate_until(Count, Test, Goal) :-
    (   Count > 0
    ->  call(Goal),
        (   call(Test)
        ->  true
        ;   Left is Count-1,
            iterate_until(Left, Test, Goal)
        )
    ;   true
    ).

%! mid_split(?X) is search
%! mid_split_one(+Vars) is search
%  Keeps the lower half of X or of the widest of Vars, and on backtracking the
%  upper half. One that is small stays as it is.

mid_split(X) :-
    (   small(X)
    ->  true
    ;   midpoint(X, Middle),
        Cut is rational(Middle),
        (   X::real(_, Cut)
        ;   X::real(Cut, _)
        )
    ).

mid_split_one(Vars) :-
    map_list_to_pairs(delta, Vars, Pairs),
    sort(1, @>=, Pairs, [_-Widest|_]),
    mid_split(Widest).

%! taylor_contractor(+Constraints, -Contractor) is constraint
%! taylor_merged_contractor(+Constraints, -Contractor) is constraint
%  Posts {Constraints}. Contractor is a goal that narrows their variables by
%  interval Newton steps.

taylor_contractor({Constraints}, cf_contractor(Vars, [])) :-
    term_variables(Constraints, Vars),
    {Constraints}.

taylor_merged_contractor(Constraints, Contractor) :-
    taylor_contractor(Constraints, Contractor).

%! cf_solve(+Contractor) is search
%! cf_solve(+Contractor, +Digits) is search
%! taylor_solve(+Constraints) is constraint
%! taylor_solve(+Constraints, +Digits) is constraint
%  The same as solve on the variables of a contractor, or of {Constraints}, which
%  are posted first.

cf_solve(Contractor) :-
    cf_solve(Contractor, []).

cf_solve(cf_contractor(Vars, _), Digits) :-
    solve(Vars, Digits).

taylor_solve(Constraints) :-
    taylor_solve(Constraints, []).

taylor_solve(Constraints, Digits) :-
    taylor_contractor(Constraints, Contractor),
    cf_solve(Contractor, Digits).

%! lin_minimum(+Expr, +Constraints, ?Optimum) is search
%! lin_maximum(+Expr, +Constraints, ?Optimum) is search
%! lin_minimize(+Expr, +Constraints, ?Optimum) is search
%! lin_maximize(+Expr, +Constraints, ?Optimum) is search
%  Posts {Constraints} on variables that may not be negative, and makes Expr equal
%  to its Optimum. The last two also give the variables their values there.

lin_minimum(Expr, Constraints, Optimum) :-
    linear_optimum(global_minimum, Expr, Constraints, Optimum).

lin_maximum(Expr, Constraints, Optimum) :-
    linear_optimum(global_maximum, Expr, Constraints, Optimum).

lin_minimize(Expr, Constraints, Optimum) :-
    linear_optimum(global_minimize, Expr, Constraints, Optimum).

lin_maximize(Expr, Constraints, Optimum) :-
    linear_optimum(global_maximize, Expr, Constraints, Optimum).

linear_optimum(Search, Expr, {Constraints}, Optimum) :-
    term_variables(Expr-Constraints, Vars),
    Vars::real(0, _),
    {Constraints},
    call(Search, Expr, Optimum),
    {Expr == Optimum}.
