% Derivations, and the tracer. A derivation is logged while its goal runs and
% printed afterwards, when the best names for its variables are known.

:- dynamic line/2.              % Depth, Step

%! explain(:Goal)
%! explain(:Goal, +Options)
%  Runs Goal once, and prints each constraint that it posts and each step of
%  propagation: the rule, the domain before and after, and the bits of
%  information gained. The steps under a decision of a search are indented.
%  The option steps(N) or the flag explain_steps says how many lines to print.

explain(Goal) :-
    explain(Goal, []).

explain(Goal, Options) :-
    '$check_options'(explain/2, Options, [steps(_)]),
    current_prolog_flag(explain_steps, Default),
    option(steps(Limit), Options, Default),
    must_be(nonneg, Limit),
    retractall(line(_, _)),
    nb_setval('$explain_room', Limit),
    '$query_names'(Query),
    b_setval('$explain_depth', 0),
    b_setval('$decision_observer', '$explaining':decide),
    '$derivation'(true, _),
    call_cleanup('$diverting'('$explain_call', Goal), finish(Query)),
    b_setval('$decision_observer', call),
    '$forget_identities'.

finish(Query) :-
    collect,
    '$derivation'(false, _),
    findall(Depth-Step, retract(line(Depth, Step)), Lines),
    findall(Goal-Site, member(_-posted(Goal, Site, _, _), Lines), Calls),
    '$names'(Query, Calls, Names),
    format("~N"),
    foldl(print_line(Names), Lines, known(1, t, t), _),
    (   nb_getval('$explain_room', Room),
        Room < 0
    ->  format("... and more. To see them, use explain(Goal, [steps(N)]) or --steps N.~n")
    ;   true
    ).

%! '$explain_call'(+Goal, +Site)

'$explain_call'(Module:Goal, Site) :-
    collect,
    (   '$role'(Module:Goal, constraint),
        has_room
    ->  '$home'(Module, Goal, Home),
        identify(Home:Goal, Ground, Numbers),
        '$next_origin'(Origin),
        log(posted(Ground, Site, Origin, Numbers)),
        watched(Home:Goal),
        (   '$next_origin'(Origin)
        ->  log(unclaimed(Origin))
        ;   true
        )
    ;   '$call_in'(Module, Goal)
    ).

has_room :-
    nb_getval('$explain_room', Room),
    Room >= 0.

% Numbers maps the solver's numbers to placeholders, so the solver must know the variables.
identify(Home:Goal, Ground, Numbers) :-
    term_variables(Goal, Variables),
    (   ( Goal = {_} ; Goal = (_::_) )
    ->  Variables::real
    ;   member(Symbolic, [dif(_, _), sat(_), _ in [_|_], _ ins [_|_]]),
        subsumes_term(Symbolic, Goal)
    ->  true
    ;   types_after(Home:Goal, Variables, Types),
        maplist(declare, Types, Variables)
    ),
    '$identified'(Goal, Ground),
    convlist(numbered, Variables, Numbers).

% Posts a copy of the constraint to learn which of its variables are numbers. Others may
% stand for lists or atoms, as the order of zcompare/3 does.
types_after(Goal, Variables, Types) :-
    copy_term_nat(Variables-Goal, Copies-Copy),
    '$derivation'(false, _),
    findall(Found, ( once(catch(Copy, error(_, _), fail)), maplist(type, Copies, Found) ), Answers),
    '$derivation'(true, _),
    (   Answers = [Types]
    ->  true
    ;   maplist(=(integer), Copies),
        Types = Copies
    ).

type(Term, Type) :-
    (   ( integer(Term) ; fd_var(Term) )
    ->  Type = integer
    ;   interval(Term)
    ->  Type = real
    ;   Type = other
    ).

declare(Type, Variable) :-
    (   get_attr(Variable, '$symbols', _)
    ->  true
    ;   Type == integer
    ->  Variable in inf..sup
    ;   Type == real
    ->  Variable::real
    ;   true
    ).

numbered(Variable, Number-Placeholder) :-
    '$solver_variable'(Variable, Number),
    '$identified'(Variable, Placeholder).

decide(Decision) :-
    (   has_room
    ->  collect,
        '$identified'(Decision, Ground),
        log(decided(Ground)),
        b_getval('$explain_depth', Depth),
        Deeper is Depth+1,
        b_setval('$explain_depth', Deeper),
        watched(Decision)
    ;   call(Decision)
    ).

watched(Goal) :-
    (   call(Goal)
    *-> collect
    ;   collect,
        log(failed),
        fail
    ).

collect :-
    (   has_room
    ->  '$derivation'(true, Steps),
        maplist(log, Steps)
    ;   '$derivation'(false, _)
    ).

log(Step) :-
    nb_getval('$explain_room', Room),
    (   memberchk(Step, [defined(_, _, _), unclaimed(_)])
    ->  Left = Room
    ;   Left is Room-1,
        nb_setval('$explain_room', Left)
    ),
    (   Left >= 0
    ->  b_getval('$explain_depth', Depth),
        assertz(line(Depth, Step))
    ;   true
    ).

% The state is known(NextConstraint, TextsOfVariables, TextsOfOrigins).
print_line(Names, Depth-Step, Known0, Known) :-
    Indent is 2*Depth,
    print_step(Step, Indent, Names, Known0, Known).

print_step(posted(Goal, Site, Origin, Numbers), Indent, Names, known(N, Vars0, Origins0), Known) :-
    '$named_text'(Goal, Names, Text),
    format("~*c[~d] ~s", [Indent, 0'\s, N, Text]),
    (   '$quote'(Site, Place, _, _)
    ->  format("  (~s)~n", [Place])
    ;   nl
    ),
    (   sub_string(Text, 0, 36, After, Start),
        After > 3
    ->  format(string(Short), "[~d] ~s...", [N, Start])
    ;   format(string(Short), "[~d] ~s", [N, Text])
    ),
    put_assoc(Origin, Origins0, Short, Origins),
    foldl(name_variable(Names), Numbers, Vars0, Vars),
    Next is N+1,
    Known = known(Next, Vars, Origins).
print_step(defined(Var, Template, Operands), _, _, known(N, Vars0, Origins), known(N, Vars, Origins)) :-
    maplist(variable_text(Vars0), Operands, Texts),
    format(string(Text), Template, Texts),
    (   get_assoc(Var, Vars0, name(_))
    ->  Vars = Vars0
    ;   put_assoc(Var, Vars0, term(Text), Vars)
    ).
print_step(narrowed(Var, Before, After, Bits, Cause), Indent, _, Known, Known) :-
    Known = known(_, Vars, Origins),
    variable_text(Vars, Var, Name),
    cause(Cause, Origins, Rule, Source),
    maplist(values_text, [Before, After], [Old, New]),
    Column is Indent+23,
    format("~*c    ~w~t~*|~w: ~w -> ~w  +~2f bits~w~n",
           [Indent, 0'\s, Rule, Column, Name, Old, New, Bits, Source]).
print_step(refuted(Cause), Indent, _, Known, Known) :-
    Known = known(_, _, Origins),
    cause(Cause, Origins, Rule, Source),
    Column is Indent+23,
    format("~*c    ~w~t~*|no value is left~w~n", [Indent, 0'\s, Rule, Column, Source]).
print_step(decided(Decision), Indent, Names, Known, Known) :-
    '$named_text'(Decision, Names, Text),
    format("~*ctry ~s~n", [Indent, 0'\s, Text]).
% The constraint did not stay in the store, so its number is free for a copy to take.
print_step(unclaimed(Origin), _, _, known(N, Vars, Origins0), known(N, Vars, Origins)) :-
    (   del_assoc(Origin, Origins0, _, Fewer)
    ->  Origins = Fewer
    ;   Origins = Origins0
    ).
print_step(failed, Indent, _, Known, Known) :-
    format("~*c    fails~n", [Indent, 0'\s]).

name_variable(Names, Number-Placeholder, Vars0, Vars) :-
    '$named_text'(Placeholder, Names, Text),
    put_assoc(Number, Vars0, name(Text), Vars).

variable_text(Vars, Number, Text) :-
    (   get_assoc(Number, Vars, Known)
    ->  arg(1, Known, Text)
    ;   format(string(Text), "_t~d", [Number])
    ).

cause(given, _, 'GIVEN ', '').
cause(by(Name, Origin), Origins, Rule, Source) :-
    atom_concat(Name, ' ', Rule),
    (   get_assoc(Origin, Origins, Text)
    ->  string_concat("  by ", Text, Source)
    ;   Source = ''
    ).

values_text(Values, Text) :-
    (   Values = Only..Only
    ->  Text = Only
    ;   Text = Values
    ).

%! '$traced'(+Goal, +Site)

'$traced'(Module:Goal, _) :-
    (   nb_current('$trace_depth', Depth)
    ->  true
    ;   Depth = 1
    ),
    Deeper is Depth+1,
    port('Call', Depth, Goal),
    b_setval('$trace_depth', Deeper),
    (   call_cleanup('$pass'(Module:Goal), IsLast = true),
        port('Exit', Depth, Goal),
        (   IsLast == true
        ->  !
        ;   (   true
            ;   port('Redo', Depth, Goal),
                fail
            )
        )
    ;   port('Fail', Depth, Goal),
        fail
    ),
    b_setval('$trace_depth', Depth).

port(Port, Depth, Goal) :-
    Options = [quoted(true), max_depth(12), spacing(next_argument)],
    format(user_error, "~t~w:~8| (~d) ~W", [Port, Depth, Goal, Options]),
    term_variables(Goal, Variables),
    forall(limit(8, ( member(Variable, Variables), shown_domain(Variable, Domain) )),
           format(user_error, ", ~W", [Domain, Options])),
    nl(user_error).

shown_domain(Variable, Domain) :-
    (   ( fd_var(Variable) ; get_attr(Variable, '$symbols', _) )
    ->  fd_dom(Variable, Values),
        Domain = (Variable in Values)
    ;   domain(Variable, Type),
        Domain = (Variable::Type)
    ).
