% Expanding the terms of a program, and the small predicates around loading.

%! '[|]'(:File, :Files)
%  [File] is short for consult(File).

'[|]'(File, Files) :-
    consult(File),
    consult(Files).

%! load_files(:Files)
%! load_files(:Files, +Options)
%  The same as consult/1. With if(not_loaded) or if(changed) a file is loaded only
%  once, with if(exists) it may be missing, and imports(List) is as for use_module/2.

load_files(Files) :-
    consult(Files).

load_files(Qualified, Options) :-
    '$check_options'(load_files/2, Options,
                     [ if(_), imports(_), silent(_), encoding(utf8), must_be_module(false), reexport(false),
                       when(_), compilation_mode(_)
                     ]),
    strip_module(Qualified, Module, Files),
    option(if(When), Options, true),
    forall(( is_list(Files) -> member(File, Files) ; File = Files ),
           (   When == exists,
               \+ exists_source(File)
           ->  true
           ;   option(imports(Imports), Options),
               Imports \== all
           ->  use_module(Module:File, Imports)
           ;   When == true
           ->  consult(Module:File)
           ;   ensure_loaded(Module:File)
           )).

%! autoload(:File)
%! autoload(:File, +Imports)
%  The same as use_module.

autoload(File) :-
    use_module(File).

autoload(File, Imports) :-
    use_module(File, Imports).

%! compile_predicates(+Indicators)
%! encoding(+Name)
%! module_transparent(+Indicators)
%! public(+Indicators)
%! redefine_system_predicate(+Head)
%! require(+Indicators)
%! set_prolog_stack(+Stack, +Limit)
%  Accepted and ignored.

compile_predicates(_).

encoding(_).

module_transparent(_).

public(_).

redefine_system_predicate(_).

require(_).

set_prolog_stack(_, _).

%! create_prolog_flag(+Flag, +Value, +Options)
%  Sets a flag, unless it has a value and Options has keep(true).

create_prolog_flag(Flag, Value, Options) :-
    '$check_options'(create_prolog_flag/3, Options, [keep(_), type(_), access(read_write)]),
    (   memberchk(keep(true), Options),
        current_prolog_flag(Flag, _)
    ->  true
    ;   set_prolog_flag(Flag, Value)
    ).

%! main
%  Calls the program's main/1 with the list of command-line arguments.

main :-
    current_prolog_flag(argv, Arguments),
    (   current_predicate(Module:main/1)
    ->  Module:main(Arguments)
    ;   existence_error(procedure, main/0)
    ).

%! at_halt(:Goal)
%  Has the command tauten call Goal when the program ends.

at_halt(Goal) :-
    (   nb_current('$at_halt', Earlier)
    ->  true
    ;   Earlier = true
    ),
    nb_setval('$at_halt', ( Earlier, ignore(Goal) )).

%! context_module(:Module)
%  Module is that of the caller.

context_module(Module:Module).

%! expand_term(+Term, -Expanded)
%  Expanded is what loading makes of Term: by term_expansion/2, the translation
%  of grammar rules, and goal_expansion/2.

expand_term(Term, Expanded) :-
    '$expand'(user, Term, Terms),
    (   Terms = [Only]
    ->  Expanded = Only
    ;   Expanded = Terms
    ).

%! '$expand'(+Module, +Term, -Terms)

'$expand'(Module, Term, Terms) :-
    (   rewritten(Module, term_expansion, Term, Result)
    ->  true
    ;   Result = Term
    ),
    (   is_list(Result)
    ->  Results = Result
    ;   Results = [Result]
    ),
    maplist(expand_clause(Module), Results, Terms).

rewritten(Module, Hook, Term, Result) :-
    nonvar(Term),
    member(Owner, [Module, user, system]),
    member(Arguments, [[Term, _, Result, _], [Term, Result]]),
    Goal =.. [Hook|Arguments],
    '$properties'(Owner:Goal, _),
    call(Owner:Goal),
    !.

expand_clause(Module, Term, Expanded) :-
    dcg_translate_rule(Term, Clause),
    (   var(Clause)
    ->  Expanded = Clause
    ;   Clause = (Left => Body)
    ->  matching_rule(Left, Body, Rule),
        expand_clause(Module, Rule, Expanded)
    ;   Clause = (Head :- Body)
    ->  expand_goal(Module:Body, NewBody),
        Expanded = (Head :- NewBody)
    ;   Clause = (:- Body)
    ->  expand_goal(Module:Body, NewBody),
        Expanded = (:- NewBody)
    ;   Expanded = Clause
    ).

% Head, Guard => Body applies to the calls that Head subsumes, and commits.
matching_rule(Left, Body, (Call :- subsumes_term(Head, Call), Head = Call, Guard, !, Body)) :-
    (   Left = (Head, Guard)
    ->  true
    ;   Head = Left,
        Guard = true
    ),
    functor(Head, Name, Arity),
    functor(Call, Name, Arity).

%! expand_goal(:Goal, -Expanded)
%  Expanded is Goal after goal_expansion/2 has rewritten its parts.

expand_goal(Module:Goal, Expanded) :-
    expand_goal(Module, [], Goal, Expanded).

expand_goal(Module, Seen, Goal, Expanded) :-
    (   \+ ( member(Earlier, Seen),
             Earlier =@= Goal
           ),
        rewritten(Module, goal_expansion, Goal, Next)
    ->  expand_goal(Module, [Goal|Seen], Next, Expanded)
    ;   nonvar(Goal),
        Goal = (Either ; Or),
        \+ is_if_then(Either)
    ->  maplist(expand_goal(Module, Seen), [Either, Or], [Left, Right]),
        % An if-then that comes of expansion must not take the next branch for its else.
        (   is_if_then(Left)
        ->  Expanded = (Left, true ; Right)
        ;   Expanded = (Left ; Right)
        )
    ;   nonvar(Goal),
        holds_goals(Goal, Expanded, Goals, NewGoals)
    ->  maplist(expand_goal(Module, Seen), Goals, NewGoals)
    ;   Expanded = Goal
    ).

is_if_then(Goal) :-
    compound(Goal),
    functor(Goal, Name, 2),
    memberchk(Name, [(->), (*->)]).

holds_goals((A, B), (X, Y), [A, B], [X, Y]).
holds_goals((A ; B), (X ; Y), [A, B], [X, Y]).
holds_goals((A -> B), (X -> Y), [A, B], [X, Y]).
holds_goals((A *-> B), (X *-> Y), [A, B], [X, Y]).
holds_goals(forall(A, B), forall(X, Y), [A, B], [X, Y]).
holds_goals(catch(A, Ball, B), catch(X, Ball, Y), [A, B], [X, Y]).
holds_goals(findall(T, A, L), findall(T, X, L), [A], [X]).
holds_goals(\+ A, \+ X, [A], [X]).
holds_goals(call(A), call(X), [A], [X]).
holds_goals(once(A), once(X), [A], [X]).
holds_goals(ignore(A), ignore(X), [A], [X]).
