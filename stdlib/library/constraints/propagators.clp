% Constraints that a program defines with clauses for clpfd:run_propagator/2.
%
% This module's attribute is a list of propagator(Constraint, State), where State is
% state(Killed, Shown, Activity, Creep). Activity is idle, running, or woken while running.

%! make_propagator(+Constraint, -Propagator)
%! init_propagator(?Var, +Propagator) is constraint
%! trigger_once(+Propagator) is constraint
%! kill(+State)
%  A propagator calls clpfd:run_propagator(Constraint, State) when it is triggered,
%  and whenever a Var that it is attached to is bound, aliased or narrowed, until
%  State is killed.

make_propagator(Constraint, propagator(Constraint, State)) :-
    duplicate_term(state(_, _, idle, 0), State).

init_propagator(Var, Propagator) :-
    (   var(Var)
    ->  Var in inf..sup,
        '$watch_domains'('$propagators'),
        attach([Propagator], Var)
    ;   true
    ).

% One that wakes itself runs again when it has finished.
trigger_once(Propagator) :-
    Propagator = propagator(Constraint, State),
    State = state(Killed, _, Activity, _),
    (   nonvar(Killed)
    ->  true
    ;   Activity \== idle
    ->  setarg(3, State, woken)
    ;   setarg(3, State, running),
        run(Constraint, State),
        arg(3, State, Since),
        setarg(3, State, idle),
        (   Since == woken
        ->  trigger_once(Propagator)
        ;   true
        )
    ).

run(Constraint, State) :-
    (   Constraint = '$global'(Goal, Memory)
    ->  dispatch(Goal, Memory, State)
    ;   '$properties'(clpz:run_propagator(_, _), _)
    ->  clpz:run_propagator(Constraint, State)
    ;   clpfd:run_propagator(Constraint, State)
    ).

kill(state(killed, _, _, _)).

%! fd_global(+Constraint, +Memory, +Triggers) is constraint
%  A propagator as SICStus has them. Triggers has dom(X), min(X), max(X), minmax(X)
%  or val(X) for its variables, any change of which calls
%  clpfd:dispatch_global(Constraint, Memory, NewMemory, Actions). An action is exit,
%  fail, X = Value, X in Domain, X in_set Set or call(Goal).

fd_global(Qualified, Memory, Triggers) :-
    strip_module(Qualified, _, Constraint),
    make_propagator('$global'(Constraint, memory(Memory)), Propagator),
    term_variables(Triggers, Vars),
    maplist(attach_to(Propagator), Vars),
    trigger_once(Propagator).

attach_to(Propagator, Var) :-
    init_propagator(Var, Propagator).

dispatch(Constraint, Cell, State) :-
    arg(1, Cell, Memory),
    once(clpfd:dispatch_global(Constraint, Memory, NewMemory, Actions)),
    setarg(1, Cell, NewMemory),
    maplist(act(State), Actions).

act(State, Action) :-
    (   Action == exit
    ->  kill(State)
    ;   user:Action
    ).

attach(New, Var) :-
    (   get_attr(Var, '$propagators', Old)
    ->  append(New, Old, All)
    ;   All = New
    ),
    put_attr(Var, '$propagators', All).

attr_unify_hook(Propagators, Other) :-
    (   var(Other)
    ->  attach(Propagators, Other)
    ;   true
    ),
    maplist(trigger_once, Propagators).

% Infinite domains can shrink for ever, so they wake a propagator only so often.
attr_narrow_hook(Propagators, Var) :-
    (   fd_size(Var, sup)
    ->  include(may_creep, Propagators, Woken)
    ;   Woken = Propagators
    ),
    maplist(trigger_once, Woken).

may_creep(propagator(_, State)) :-
    arg(4, State, Count),
    Count < 1000,
    More is Count+1,
    setarg(4, State, More).

attribute_goals(Var) -->
    { get_attr(Var, '$propagators', Propagators) },
    foldl(pending, Propagators).

pending(propagator(Constraint, state(Killed, Shown, _, _))) -->
    (   { var(Killed),
          var(Shown)
        }
    ->  { Shown = shown },
        (   { Constraint = '$global'(Goal, _) }
        ->  [Goal]
        ;   [Constraint]
        )
    ;   []
    ).

%! contracting(+Vars) is search
%  Takes from each of Vars the values that propagation refutes when they are tried.

contracting(Vars) :-
    '$expect_finite'(Vars),
    (   member(Var, Vars),
        fd_set(Var, Set),
        fdset_member(Value, Set),
        \+ Var = Value
    ->  Var #\= Value,
        contracting(Vars)
    ;   true
    ).
