% Runs a goal again, and logs the constraints that it posts.
%
% The constraints are posted on shadows of the goal's variables. Propagation then
% binds only shadows, so each constraint is logged over variables and not over
% their values. That is the mode `withholding`. A program that needs the values
% must run in the mode `giving`, which binds a variable when its shadow is bound.
%
% This module's attribute is Placeholder-Shadow.

:- dynamic entry/3.             % Number, Parent, call(Home, Goal, Site) or search

%! '$constraint_log'(+Goal, +Mode, +Ending, +Seconds, -Log)
%  Log is log(Calls, Own, Query, Failures). Calls has a call(Home, Constraint, Site),
%  with placeholders for variables, for each constraint on one path through Goal:
%  for the Ending success the path to its first answer, and for failure the longest.
%  Own and Query have the placeholders of the variables of Goal and of the query.
%  Failures constraints failed on the way. It fails if Goal ends otherwise.

'$constraint_log'(Goal, Mode, Ending, Seconds, log(Calls, Own, Query, Failures)) :-
    retractall(entry(_, _, _)),
    nb_setval('$why_deepest', 0-none),
    nb_setval('$why_failures', 0),
    findall(Own-Query-Last, logged_run(Goal, Mode, Ending, Seconds, Own, Query, Last), Runs),
    Runs = [Own-Query-Last],
    nb_getval('$why_failures', Failures),
    path(Last, [], Calls),
    retractall(entry(_, _, _)).

logged_run(Goal, Mode, Ending, Seconds, Own, Query, Last) :-
    term_variables(Goal, Variables),
    '$identified'(Variables, Own),
    '$query_names'(Query),
    b_setval('$why', Mode-[]),
    b_setval('$why_path', 0-none),
    b_setval('$why_on_shadows', false),
    b_setval('$why_name', []),
    copy_term(Variables, Copies, Earlier),
    Copies = Variables,
    Run = ( maplist('$constraint_log':post_earlier, Earlier), Goal ),
    catch(with_output_to(string(_), '$within'(Seconds, '$diverting'('$why_call', Run), Outcome)),
          Ball,
          thrown(Ball, Mode, Outcome)),
    (   Outcome == true
    ->  Ending == success,
        b_getval('$why_path', _-Last)
    ;   nb_getval('$why_deepest', _-Last)
    ).

% Without its values, a program may raise errors that say nothing of its constraints.
thrown(Ball, Mode, false) :-
    (   Ball == time_limit_exceeded
    ->  throw(Ball)
    ;   Mode == giving
    ).

% The constraints from before the goal count too.
post_earlier(Goal) :-
    (   Goal = {_}
    ->  '$why_call'(user:Goal, none)
    ;   '$role'(system:Goal, constraint)
    ->  '$why_call'(system:Goal, none)
    ;   true
    ).

path(Number, Later, Calls) :-
    (   entry(Number, Parent, Call)
    ->  (   Call == search
        ->  path(Parent, Later, Calls)
        ;   path(Parent, [Call|Later], Calls)
        )
    ;   Calls = Later
    ).

%! '$why_call'(+Goal, +Site)

'$why_call'(Module:Goal, Site) :-
    (   b_getval('$why_on_shadows', true)
    ->  '$call_in'(Module, Goal)
    ;   '$role'(Module:Goal, Role),
        diverted(Role, Module, Goal, Site),
        give_values
    ).

diverted(constraint, Module, Goal, Site) :-
    '$home'(Module, Goal, Home),
    (   Goal = {Constraints},
        Home \== system
    ->  comma_list(Constraints, Each),
        maplist(post_in_braces(Home, Site), Each)
    ;   post(Home, Site, Goal)
    ).
diverted(search, Module, Goal, _) :-
    note(search),
    shadowed(Goal, Shadow),
    on_shadows('$call_in'(Module, Shadow)).
diverted(reflection, Module, Goal, _) :-
    Goal =.. [Name, Subject|Results],
    shadowed(Subject, Shadow),
    Question =.. [Name, Shadow|Results],
    '$call_in'(Module, Question).

post_in_braces(Home, Site, Constraint) :-
    post(Home, Site, {Constraint}).

post(Home, Site, Goal) :-
    '$identified'(Goal, Ground),
    note(call(Home, Ground, Site)),
    shadowed(Goal, Shadow),
    counting_failure(Home:Shadow).

counting_failure(Goal) :-
    (   on_shadows(Goal)
    *-> true
    ;   nb_getval('$why_failures', Failures),
        More is Failures+1,
        nb_setval('$why_failures', More),
        fail
    ).

% The program's own propagators and branching goals get shadows, and are not logged.
on_shadows(Goal) :-
    b_setval('$why_on_shadows', true),
    call(Goal),
    b_setval('$why_on_shadows', false).

%! '$log_by_name'(+Name, :Goal)
%  The constraints of Goal are logged with named(Name, Site) for their site.

'$log_by_name'(Name, Goal) :-
    '$identified'(Name, Ground),
    b_getval('$why_name', Outer),
    b_setval('$why_name', [Ground]),
    call(Goal),
    b_setval('$why_name', Outer).

note(Given) :-
    (   Given = call(Home, Goal, Site),
        b_getval('$why_name', [Name])
    ->  Call = call(Home, Goal, named(Name, Site))
    ;   Call = Given
    ),
    b_getval('$why_path', Length-Parent),
    Depth is Length+1,
    flag('$why_entries', Number, Number+1),
    assertz(entry(Number, Parent, Call)),
    b_setval('$why_path', Depth-Number),
    (   nb_getval('$why_deepest', Deepest-_),
        Depth >= Deepest
    ->  nb_setval('$why_deepest', Depth-Number)
    ;   true
    ).

shadowed(Term, Shadowed) :-
    term_variables(Term, Variables),
    maplist(shadow, Variables, Shadows),
    copy_term_nat(Variables-Term, Shadows-Shadowed).

shadow(Variable, Shadow) :-
    (   get_attr(Variable, '$constraint_log', _-Shadow)
    ->  true
    ;   '$identified'(Variable, Placeholder),
        put_attr(Variable, '$constraint_log', Placeholder-Shadow),
        b_getval('$why', Mode-Open),
        b_setval('$why', Mode-[Variable|Open])
    ).

give_values :-
    (   b_getval('$why', giving-Variables)
    ->  exclude(give_value, Variables, Open),
        b_setval('$why', giving-Open)
    ;   true
    ).

give_value(Variable) :-
    (   get_attr(Variable, '$constraint_log', _-Shadow)
    ->  ground(Shadow),
        del_attr(Variable, '$constraint_log'),
        Variable = Shadow
    ;   true
    ).

% Unifying a constrained variable is a constraint too.
attr_unify_hook(Placeholder-Shadow, Value) :-
    '$identified'(Value, Ground),
    Equation = call(system, Placeholder = Ground, none),
    (   var(Value),
        \+ get_attr(Value, '$constraint_log', _)
    ->  put_attr(Value, '$constraint_log', Placeholder-Shadow),
        (   Ground == Placeholder
        ->  true
        ;   note(Equation)
        )
    ;   note(Equation),
        shadowed(Value, Other),
        counting_failure(Shadow = Other),
        give_values
    ).
