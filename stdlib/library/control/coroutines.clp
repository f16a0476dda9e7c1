% Goals that wait for variables, and the goals that describe what is waiting.
%
% This module's attribute is a list of waiting(Done, Reason), newest first. One
% may sit on several variables. Done is bound when it has been woken.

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
    (   awaited(Condition, Variables)
    ->  maplist(suspend(waiting(_, when(Condition, Goal))), Variables)
    ;   call(Goal)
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
awaited(Condition, _) :-
    var(Condition),
    !,
    instantiation_error(Condition).
awaited(nonvar(X), [X]) :-
    !,
    var(X).
awaited(ground(X), [First]) :-
    !,
    term_variables(X, [First|_]).
awaited(?=(X, Y), Variables) :-
    !,
    unifiable(X, Y, [Binding|Bindings]),
    term_variables([Binding|Bindings], Variables).
awaited((A, B), Variables) :-
    !,
    (   awaited(A, Variables)
    ->  true
    ;   awaited(B, Variables)
    ).
awaited((A ; B), Variables) :-
    !,
    awaited(A, As),
    awaited(B, Bs),
    term_variables(As-Bs, Variables).
awaited(Condition, _) :-
    domain_error(when_condition, Condition).

%! dif(?X, ?Y) is constraint
%  X and Y are different terms. It fails as soon as they become the same.

dif(X, Y) :-
    (   unifiable(X, Y, Bindings)
    ->  differ(Bindings, dif(X, Y))
    ;   true
    ).

differ([Variable = Value|Others], Goal) :-
    (   Others == [],
        get_attr(Variable, '$symbols', _),
        ground(Value)
    ->  '$exclude_symbol'(Variable, Value)
    ;   Waiting = waiting(_, Goal),
        term_variables([Variable = Value|Others], Variables),
        maplist(suspend(Waiting), Variables)
    ).

%! '$review_difs'(?Variable)
%  Has each dif/2 that waits on Variable look again, at its new domain.

'$review_difs'(Variable) :-
    (   get_attr(Variable, '$coroutines', Waiting)
    ->  include(is_dif, Waiting, Difs),
        wake(Difs)
    ;   true
    ).

is_dif(waiting(_, dif(_, _))).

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

attr_unify_hook(Newest, _) :-
    reverse(Newest, Oldest),
    wake(Oldest).

wake([]).
wake([waiting(Done, Goal)|Others]) :-
    (   var(Done)
    ->  Done = done,
        release(Goal),
        call(Goal)
    ;   true
    ),
    wake(Others).

% A variable on which nothing else waits becomes a plain one again.
release(Goal) :-
    (   ( Goal = dif(_, _), Trigger = Goal ; Goal = when(Trigger, _) )
    ->  term_variables(Trigger, Variables),
        maplist(tidy, Variables)
    ;   true
    ).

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
waiting_goal(waiting(Done, Goal)) -->
    (   { var(Done) }
    ->  { Done = done,
          plain_goal(Goal, Plain)
        },
        [Plain]
    ;   []
    ).

plain_goal(Goal, Plain) :-
    (   Goal =.. [Name, Trigger, Qualified],
        Name \== dif,
        Qualified = Module:Compiled
    ->  '$as_written'(Compiled, Inner),
        (   Module == user
        ->  Plain =.. [Name, Trigger, Inner]
        ;   Plain =.. [Name, Trigger, Module:Inner]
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
%  Suspensions are those of the goals and CHR constraints that wait on Variable.
%  One that is dismissed waits no longer, until backtracking.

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
