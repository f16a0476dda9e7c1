% What a search does with its solutions: ranking them, showing them, and running
% out of time. The options themselves are read in src/fd/labeling/options.rs.

%! label(+Vars) is search
%  The same as labeling([], Vars).

label(Vars) :-
    labeling([], Vars).

%! labeling(:Options, +Vars) is search
%  Tries values for Vars, which have finite domains, until all constraints hold.
%  Which variable comes next: leftmost, ff (the smallest domain), ffc (of those,
%  the most constrained), min (the least lower bound), max (the greatest upper
%  bound), most_constrained, occurrence, anti_first_fail, max_regret or dom_wdeg
%  (where failures have been). Which value comes first: up, down, middle or
%  median. How to branch: step (one value or the rest), enum (each value),
%  bisect, interval or exclude. The first of each is the default, and auto
%  chooses all of them for a hard problem. restarts(luby) starts again now and
%  then, without losing or repeating a solution. random_variable(Seed) and
%  random_value(Seed) choose at random. phases([Options1-Vars1,...]) labels
%  those first, each in its own way. hint(Values) tries these values first.
%  min(Expr) and max(Expr) give the solutions in order of Expr, the best first;
%  with optimal, only the best. minimize(Expr) and maximize(Expr) give one best
%  solution. on_solution(Goal) sees each improvement.
%  time_limit(Seconds,Status) gives the best solution found, where Status is
%  optimal or timeout, or without an objective each solution, where it is
%  complete. Running out of time otherwise throws time_limit_exceeded.
%  bound(Bound) gives a value that the first objective is proved not to beat.
%  gap(Ratio) gives the first solution that is within Ratio of that, with the
%  Status gap.
%  threads(N) searches on N cores, with answers in the usual order unless
%  unordered is given. shard(K,N) searches the Kth of N disjoint parts.
%  The options of SICStus and GNU Prolog are known too.

labeling(Module:Options, Vars) :-
    (   nb_current('$relaxing', true)
    ->  '$decide_rules'(Options, Vars)
    ;   true
    ),
    '$labeling_settings'(Module, Options, Vars, Settings),
    (   Settings == []
    ->  '$search'(Options, Vars, [], none, true, _)
    ;   foldl(objective, Settings, Objectives, []),
        Search = answers(Options, Vars, Objectives, Settings, Found),
        (   memberchk(status(Status), Settings)
        ->  catch(Search, '$out_of_time', throw(time_limit_exceeded)),
            Status = Found
        ;   memberchk(flag(Flag), Settings)
        ->  catch(Search, '$out_of_time', Found = nothing),
            time_out_flag(Found, Flag)
        ;   call(Search)
        )
    ).

time_out_flag(optimal, optimality).
time_out_flag(complete, success).
time_out_flag(timeout, success).
time_out_flag(gap, success).
time_out_flag(nothing, time_out).

objective(minimize(Expr)) -->
    !,
    { Value #= Expr },
    [minimize(Value)].
objective(maximize(Expr)) -->
    !,
    { Value #= Expr },
    [maximize(Value)].
objective(_) -->
    [].

answers(Options, Vars, Objectives, Settings, Status) :-
    (   memberchk(answers(one), Settings)
    ->  once(search(Options, Vars, Objectives, Settings, Status))
    ;   memberchk(answers(improvements), Settings)
    ->  Objectives = [Objective|_],
        '$improvements'(Objective, search(Options, Vars, [], Settings, Status))
    ;   search(Options, Vars, Objectives, Settings, Status)
    ).

search(Options, Vars, Objectives, Settings, Status) :-
    (   memberchk(plan(Plan), Settings)
    ->  with_bound(Objectives, Settings, Status, '$search_by_steps'(Plan, Objectives, Settings, Status))
    ;   maplist(arg(1), Objectives, Values),
        option(deadline(Deadline), Settings, none),
        option(on_solution(Observer), Settings, true),
        '$search'(Options, Vars, Values, Deadline, Observer, Status),
        (   Objectives == []
        ->  \+ \+ ignore(Observer)
        ;   true
        )
    ).

% A search by steps proves nothing until it has its optimum.
with_bound(Objectives, Settings, Status, Search) :-
    (   memberchk(bound(Bound), Settings),
        Objectives = [Objective|_]
    ->  (   Objective = minimize(Value)
        ->  fd_inf(Value, Start)
        ;   Objective = maximize(Value),
            fd_sup(Value, Start)
        ),
        Optimum = optimum(_),
        call(Search),
        (   Status == timeout
        ->  Bound = Start
        ;   arg(1, Optimum, Bound),
            nonvar(Bound)
        ->  true
        ;   nb_setarg(1, Optimum, Value),
            Bound = Value
        )
    ;   call(Search)
    ).
