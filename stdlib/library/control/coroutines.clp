% Goals that wait for variables, and the goals that describe what is waiting.
%
% This module's attribute is a list of waiting(Done, Reason), newest first. One
% may sit on several variables. Done is bound when it has been woken. Reason is
% freeze(Variable, Goal), when(Condition, Goal, Progress) or dif(X, Y). For large
% terms it may be dif(X, Y, Equations), or equation/4 for a part of ?=(X, Y).

%! freeze(?Variable, :Goal)
%  Calls Goal as soon as Variable is bound.

freeze(Variable, Goal) :-
    (   var(Variable)
    ->  suspend(waiting(_, freeze(Variable, Goal)), Variable)
    ;   call(Goal)
    ).

%! when(+Condition, :Goal)
%  Calls Goal as soon as Condition holds: nonvar(X), ground(X), ?=(X,Y), or
%  conditions joined by , and ;.

when(Condition, Goal) :-
    must_be_condition(Condition, Condition, 0),
    await(Condition, Condition, Goal).

% Unmet is the part of Condition that is not yet known to hold.
await(Unmet0, Condition, Goal) :-
    (   awaited(Unmet0, Unmet, Variables)
    ->  Reason = when(Condition, Goal, Unmet-Variables),
        (   separate_equations(Unmet, Variables, Equations)
        ->  length(Equations, Count),
            maplist(await_equation(_Done, open(Count), Reason), Equations)
        ;   maplist(suspend(waiting(_, Reason)), Variables)
        )
    ;   call(Goal)
    ).

% Large terms become the same by Equations, no two of which share a variable.
separate_equations(?=(X, Y), Variables, Equations) :-
    '$is_large'(Variables),
    unifiable(X, Y, Equations),
    maplist(term_variables, Equations, Lists),
    append(Lists, Occurrences),
    same_length(Occurrences, Variables).

await_equation(Done, Open, Reason, Equation) :-
    term_variables(Equation, Variables),
    maplist(suspend(waiting(Done, equation(Equation, _Holds, Open, Reason))), Variables).

% A variable of one equation has been bound to Value. Fails where that may decide
% the condition, or make two equations share a variable.
stays_undecided(equation(Left = Right, Holds, Open, _), Value) :-
    (   Holds == true
    ->  true
    ;   Left == Right
    ->  Holds = true,
        Open = open(Count),
        Count > 1,
        Fewer is Count-1,
        setarg(1, Open, Fewer)
    ;   ground(Value),
        unifiable(Left, Right, _)
    ).

% Every part is checked at once, although only some are looked at until they hold.
% Checking for a cycle means walking the terms that are waited on, so that is
% done only at a Depth which few conditions reach.
must_be_condition(Part, Whole, Depth) :-
    (   var(Part)
    ->  instantiation_error(Part)
    ;   ( Part = (A, B) ; Part = (A ; B) )
    ->  (   Depth =:= 1000
        ->  must_be(acyclic, Whole)
        ;   true
        ),
        Deeper is Depth+1,
        must_be_condition(A, Whole, Deeper),
        must_be_condition(B, Whole, Deeper)
    ;   ( Part = nonvar(_) ; Part = ground(_) ; Part = ?=(_, _) )
    ->  true
    ;   domain_error(when_condition, Whole)
    ).

% Fails where the condition holds. It cannot hold until one of Variables is bound.
awaited(nonvar(X), nonvar(X), [X]) :-
    !,
    var(X).
awaited(ground(X), Unmet, Variables) :-
    !,
    awaited('$each_ground'([X]), Unmet, Variables).
awaited('$each_ground'(Terms), '$each_ground'([First|Others]), [First]) :-
    !,
    from_first_variable(Terms, [First|Others]).
awaited(?=(X, Y), ?=(X, Y), Variables) :-
    !,
    unifiable(X, Y, [Binding|Bindings]),
    term_variables([Binding|Bindings], Variables).
awaited((A, B), Unmet, Variables) :-
    !,
    (   A = (First, Second)
    ->  awaited((First, Second, B), Unmet, Variables)
    ;   awaited(A, UnmetOfA, Variables)
    ->  Unmet = (UnmetOfA, B)
    ;   awaited(B, Unmet, Variables)
    ).
awaited((A ; B), (UnmetOfA ; UnmetOfB), Variables) :-
    awaited(A, UnmetOfA, As),
    awaited(B, UnmetOfB, Bs),
    term_variables(As-Bs, Variables).

% Replaces the first term that is not ground by its variables, and drops those before it.
from_first_variable([Term|Terms], Rest) :-
    (   term_variables(Term, [First|Others])
    ->  append([First|Others], Terms, Rest)
    ;   from_first_variable(Terms, Rest)
    ).

%! dif(?X, ?Y) is constraint
%  X and Y are different terms. It fails as soon as they become the same.

dif(X, Y) :-
    (   unifiable(X, Y, Bindings)
    ->  differ(Bindings, dif(X, Y))
    ;   true
    ).

differ([Variable = Value|Others], Goal) :-
    (   Others == [],
        excludes_symbol(Variable, Value)
    ->  '$exclude_symbol'(Variable, Value)
    ;   (   '$is_large'(Goal)
        ->  Goal = dif(X, Y),
            Reason = dif(X, Y, [Variable = Value|Others])
        ;   Reason = Goal
        ),
        term_variables([Variable = Value|Others], Variables),
        maplist(suspend(waiting(_, Reason)), Variables)
    ).

excludes_symbol(Variable, Value) :-
    get_attr(Variable, '$symbols', _),
    ground(Value).

% Large terms are not compared again from the start. They become the same only when
% all the equations hold, so it is enough to look at the first two that are open.
% One of their variables has been bound to Value.
advance(Waiting, Value) :-
    Waiting = waiting(Done, Reason),
    Reason = dif(X, Y, Equations0),
    (   open_equations(Equations0, 2, Equations)
    ->  Equations = [Variable = Other|Later],
        (   Later == [],
            excludes_symbol(Variable, Other)
        ->  Done = done,
            release(X-Y),
            '$exclude_symbol'(Variable, Other)
        ;   setarg(3, Reason, Equations),
            term_variables(Value, Heirs),
            maplist(inherit(Waiting), Heirs)
        )
    ;   Done = done,
        release(X-Y)
    ).

% The same equations, of which the first Count are open. Fails at one that cannot hold.
open_equations(Equations0, Count, Equations) :-
    (   Count > 0,
        Equations0 = [Left = Right|Later]
    ->  unifiable(Left, Right, Bindings),
        (   Bindings = [First|Others]
        ->  Equations = [First|Rest],
            append(Others, Later, Remaining),
            Fewer is Count-1,
            open_equations(Remaining, Fewer, Rest)
        ;   open_equations(Later, Count, Equations)
        )
    ;   Equations = Equations0
    ).

inherit(Waiting, Variable) :-
    (   get_attr(Variable, '$coroutines', [Newest|_]),
        same_term(Newest, Waiting)
    ->  true
    ;   suspend(Waiting, Variable)
    ).

%! '$review_difs'(?Variable)
%  Has each dif/2 that waits on Variable look again, at its new domain.

'$review_difs'(Variable) :-
    (   get_attr(Variable, '$coroutines', Waiting)
    ->  include(is_dif, Waiting, Difs),
        wake(Difs, [])
    ;   true
    ).

is_dif(waiting(_, Reason)) :-
    functor(Reason, dif, _).

suspend(Waiting, Variable) :-
    (   get_attr(Variable, '$coroutines', Others0)
    ->  drop_done(Others0, Others)
    ;   Others = []
    ),
    put_attr(Variable, '$coroutines', [Waiting|Others]).

drop_done([waiting(Done, _)|Others], Rest) :-
    nonvar(Done),
    !,
    drop_done(Others, Rest).
drop_done(Rest, Rest).

attr_unify_hook(Newest, Value) :-
    reverse(Newest, Oldest),
    wake(Oldest, Value).

wake([], _).
wake([Waiting|Others], Value) :-
    Waiting = waiting(Done, Reason),
    (   nonvar(Done)
    ->  true
    ;   Reason = dif(_, _, _)
    ->  advance(Waiting, Value)
    ;   stays_undecided(Reason, Value)
    ->  true
    ;   Done = done,
        resume(Reason)
    ),
    wake(Others, Value).

resume(freeze(Variable, Goal)) :-
    freeze(Variable, Goal).
resume(when(Condition, Goal, Unmet-Variables)) :-
    release(Variables),
    await(Unmet, Condition, Goal).
resume(equation(_, _, _, Reason)) :-
    resume(Reason).
resume(dif(X, Y)) :-
    release(X-Y),
    dif(X, Y).

% A variable of Term on which nothing else waits becomes a plain one again.
release(Term) :-
    term_variables(Term, Variables),
    maplist(tidy, Variables).

tidy(Variable) :-
    (   get_attr(Variable, '$coroutines', Waiting),
        drop_done(Waiting, [])
    ->  del_attr(Variable, '$coroutines')
    ;   true
    ).

attribute_goals(Variable) -->
    { get_attr(Variable, '$coroutines', Newest),
      reverse(Newest, Oldest)
    },
    foldl(waiting_goal, Oldest).

% Marks each as done, so that it is shown for one variable only.
waiting_goal(waiting(Done, Reason)) -->
    (   { var(Done) }
    ->  { Done = done },
        (   { shown_goal(Reason, Goal) }
        ->  [Goal]
        ;   []
        )
    ;   []
    ).

shown_goal(freeze(Variable, Goal), freeze(Variable, Plain)) :-
    unqualified(Goal, Plain).
shown_goal(when(Condition, Goal, _), when(Condition, Plain)) :-
    unqualified(Goal, Plain).
shown_goal(equation(_, _, _, Reason), Goal) :-
    shown_goal(Reason, Goal).
shown_goal(dif(X, Y), dif(X, Y)).
shown_goal(dif(X, Y, _), dif(X, Y)) :-
    unifiable(X, Y, _).

unqualified(Goal, Plain) :-
    (   Goal = Module:Compiled
    ->  '$as_written'(Compiled, Inner),
        (   Module == user
        ->  Plain = Inner
        ;   Plain = Module:Inner
        )
    ;   Plain = Goal
    ).

%! frozen(@Term, -Goal)
%  Goal is the conjunction of what waits on the variables of Term.

frozen(Term, Goal) :-
    term_variables(Term, Variables),
    copy_term(Variables, Copies, Goals),
    Copies = Variables,
    (   Goals == []
    ->  Goal = true
    ;   comma_list(Goal, Goals)
    ).

%! copy_term(@Term, -Copy, -Goals)
%  Copy is Term with new variables. Calling Goals would give them its constraints.

copy_term(Term, Copy, Goals) :-
    findall(Plain,
            ( '$residual_goals'(Term, Residual),
              copy_term_nat(Term-Residual, Plain)
            ),
            [Copy-Goals]).

%! '$constrained_alike'(@X, @Y)

'$constrained_alike'(X, Y) :-
    copy_term(X, PlainX, GoalsOfX),
    copy_term(Y, PlainY, GoalsOfY),
    PlainX-GoalsOfX =@= PlainY-GoalsOfY.

%! '$waiting_on'(@Variable, -Suspensions)
%! '$dismiss'(+Suspension)
%! '$suspended_goal'(+Suspension, -Goal)
%  Suspensions are those of the goals and CHR constraints that wait on Variable.
%  One that is dismissed waits no longer, until backtracking, and has no Goal.

'$waiting_on'(Variable, Suspensions) :-
    (   get_attr(Variable, '$coroutines', Goals)
    ->  true
    ;   Goals = []
    ),
    (   get_attr(Variable, '$chr', _)
    ->  '$chr_suspensions'(Variable, Constraints)
    ;   Constraints = []
    ),
    append(Goals, Constraints, Suspensions).

'$dismiss'(Suspension) :-
    (   Suspension = waiting(Done, _)
    ->  Done = done
    ;   '$chr_dismiss'(Suspension)
    ).

'$suspended_goal'(Suspension, Goal) :-
    (   Suspension = waiting(Done, Reason)
    ->  var(Done),
        Goal = Reason
    ;   '$chr_constraint'(Suspension, Goal)
    ).

%! '$residual_goals'(@Term, -Goals)
%  It may change attributes, so the caller must backtrack.

'$residual_goals'(Term, Goals) :-
    '$constraints'(Term, Variables, Numeric),
    append(Numeric, Others, Goals),
    foldl(variable_goals, Variables, Others, []).

variable_goals(Variable) -->
    (   { get_attrs(Variable, Attributes) }
    ->  attribute_list_goals(Attributes, Variable)
    ;   []
    ).

attribute_list_goals([], _) -->
    [].
attribute_list_goals(att(Module, Value, More), Variable) -->
    (   { '$properties'(Module:attribute_goals(_, _, _), _) },
        Module:attribute_goals(Variable)
    ->  []
    ;   [put_attr(Variable, Module, Value)]
    ),
    attribute_list_goals(More, Variable).

%! call_residue_vars(:Goal, -Variables)
%  Calls Goal. Variables are those that it constrained and left unbound.

call_residue_vars(Goal, Variables) :-
    '$attributed_variables'(Before),
    maplist(state, Before, States),
    (   nb_current('$residue', _)
    ->  true
    ;   b_setval('$residue', [])
    ),
    call(Goal),
    '$attributed_variables'(After),
    include(attvar, After, Constrained),
    maplist(state, Constrained, NewStates),
    sort(States, Old),
    sort(NewStates, New),
    ord_subtract(New, Old, Changed),
    pairs_keys(Changed, Variables).

state(Variable, Variable-(Domain-Attributes)) :-
    (   interval(Variable)
    ->  range(Variable, Domain)
    ;   Domain = []
    ),
    (   get_attrs(Variable, Attributes)
    ->  true
    ;   Attributes = []
    ).

%! put_attrs(-Variable, +Attributes)
%  Gives Variable the attributes of a chain such as get_attrs/2 gives.

put_attrs(Variable, Attributes) :-
    del_attrs(Variable),
    put_chain(Attributes, Variable).

put_chain([], _).
put_chain(att(Module, Value, More), Variable) :-
    put_attr(Variable, Module, Value),
    put_chain(More, Variable).
