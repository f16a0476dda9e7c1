% Shows the variables of constraints by the names that the program has for them.
%
% This module's attribute is a number. In a term that is kept, '$v'(Number)
% stands for the variable.

:- dynamic noted_array/2.       % Name, Ground

%! '$note_array'(+Site, +Array)
%  The goal at Site has made Array. That goal or the query has a name for it.

'$note_array'(Site, Array) :-
    '$identified'(Array, Ground),
    (   array_name(Site, Array, Name)
    ->  assertz(noted_array(Name, Ground))
    ;   true
    ).

array_name(Site, Array, Name) :-
    (   '$quote'(Site, _, Text, _),
        catch(atom_to_term(Text, Goal, Bindings), error(_, _), fail),
        compound(Goal),
        Goal =.. [array, Named|_]
    ;   nb_current('$query_variables', Bindings),
        Named = Array
    ),
    member(Name=Value, Bindings),
    Value == Named.

%! '$identified'(@Term, -Ground)

'$identified'(Term, Ground) :-
    term_variables(Term, Variables),
    maplist(placeholder, Variables, Placeholders),
    copy_term_nat(Variables-Term, Placeholders-Ground).

placeholder(Variable, '$v'(Number)) :-
    (   get_attr(Variable, '$naming', Number)
    ->  true
    ;   flag('$variables', Number, Number+1),
        put_attr(Variable, '$naming', Number),
        (   nb_current('$identified', Others)
        ->  true
        ;   Others = []
        ),
        b_setval('$identified', [Variable|Others])
    ).

attr_unify_hook(Number, Value) :-
    (   var(Value),
        \+ get_attr(Value, '$naming', _)
    ->  put_attr(Value, '$naming', Number)
    ;   true
    ).

attribute_goals(_) -->
    [].

%! '$forget_identities'

'$forget_identities' :-
    (   nb_current('$identified', Variables)
    ->  b_setval('$identified', []),
        maplist(forget, Variables)
    ;   true
    ).

forget(Variable) :-
    del_attr(Variable, '$naming').

%! '$query_names'(-Bindings)
%  Bindings has Name=Ground for the variables of the query.

'$query_names'(Bindings) :-
    (   nb_current('$query_variables', Variables)
    ->  '$identified'(Variables, Bindings)
    ;   Bindings = []
    ).

%! '$restored'(+Ground, +Variables0, -Variables, -Term)
%  Term has a variable for each placeholder, which the assoc Variables maps to it.

'$restored'(Ground, Variables0, Variables, Term) :-
    (   Ground = '$v'(Number)
    ->  (   get_assoc(Number, Variables0, Term)
        ->  Variables = Variables0
        ;   put_assoc(Number, Variables0, Term, Variables)
        )
    ;   compound(Ground)
    ->  Ground =.. [Name|Arguments],
        foldl(restored, Arguments, Terms, Variables0, Variables),
        Term =.. [Name|Terms]
    ;   Variables-Term = Variables0-Ground
    ).

restored(Ground, Term, Variables0, Variables) :-
    '$restored'(Ground, Variables0, Variables, Term).

%! '$names'(+QueryBindings, +Calls, -Names)
%  Calls has Goal-Site pairs, and Names maps numbers to names. A cell of an array
%  is best named by its subscript. Next comes a name from a goal that ran once, then
%  a place in a named list, then any other name.

'$names'(Query, Calls, Names) :-
    transpose_pairs(Calls, BySite),
    group_pairs_by_key(BySite, Groups),
    findall(Rank-(Number-Name), candidate(Query, Groups, Rank, Number, Name), Candidates),
    retractall(noted_array(_, _)),
    sort(Candidates, Ranked),
    pairs_values(Ranked, Ordered),
    foldl(assign, Ordered, t-t, Names-_).

candidate(Query, _, Rank, Number, Name) :-
    member(Given=Value, Query),
    named_part(Value, Given, Depth, Number, Name),
    Rank is min(Depth, 1)*2.
candidate(_, Groups, 0.5, Number, Name) :-
    findall(Used-used, sub_term('$v'(Used), Groups), Pairs),
    sort(Pairs, Sorted),
    list_to_assoc(Sorted, InUse),
    noted_array(Given, Array),
    named_part(Array, Given, _, Number, Name),
    get_assoc(Number, InUse, _).
candidate(_, Groups, Rank, Number, Name) :-
    member(Site-Goals, Groups),
    source_goal(Site, Source, Bindings),
    member(Source, Goals),
    member(Given=Value, Bindings),
    named_part(Value, Given, Depth, Number, Name),
    (   Goals = [_]
    ->  Rank is 1+Depth
    ;   Rank is 4+Depth
    ).
candidate(_, Groups, 9, Number, '_') :-
    member(_-Goals, Groups),
    sub_term('$v'(Number), Goals).

% The goal as it was written, after the equations of its clause for lists.
source_goal(Site, Goal, Bindings) :-
    '$quote'(Site, _, GoalText, ClauseText),
    catch(( atom_to_term(ClauseText, Clause, Bindings),
            atom_to_term(GoalText, Written, Own)
          ),
          error(_, _),
          fail),
    subset(Own, Bindings),
    mapsubterms(evaluated, Written, Goal),
    (   Clause = (_ :- Body)
    ->  comma_list(Body, Goals),
        maplist(apply_equation, Goals)
    ;   true
    ).

% A subscript or a comprehension may stand for any value.
evaluated(Term, _) :-
    compound(Term),
    functor(Term, Name, 3),
    memberchk(Name, ['$subscript', '$comprehension']).

apply_equation(Goal) :-
    (   subsumes_term(_ = _, Goal),
        Goal = (Left = Right)
    ->  ignore(unify_with_occurs_check(Left, Right))
    ;   true
    ).

named_part(Value, Given, Depth, Number, Name) :-
    nonvar(Value),
    (   Value = '$v'(Number)
    ->  Depth-Name = 0-Given
    ;   '$is_array'(Value)
    ->  '$array_keys'(Value, Keys),
        maplist(member, Indices, Keys),
        '$notation_subscript'(Value, Indices, Given, Cell),
        format(atom(Indexed), '~w~q', [Given, Indices]),
        named_part(Cell, Indexed, _, Number, Name),
        Depth = 1
    ;   is_list(Value),
        nth1(Index, Value, Element),
        format(atom(Indexed), '~w[~d]', [Given, Index]),
        named_part(Element, Indexed, _, Number, Name),
        Depth = 1
    ).

assign(Number-Name, Names0-Uses0, Names-Uses) :-
    (   get_assoc(Number, Names0, _)
    ->  Names-Uses = Names0-Uses0
    ;   (   get_assoc(Name, Uses0, Earlier)
        ->  Count is Earlier+1
        ;   Count = 1
        ),
        (   Name == '_'
        ->  atom_concat(Name, Count, Unique)
        ;   Count =:= 1
        ->  Unique = Name
        ;   format(atom(Unique), '~w\'~d', [Name, Count])
        ),
        put_assoc(Name, Uses0, Count, Uses),
        put_assoc(Number, Names0, Unique, Names)
    ).

%! '$named_text'(+Ground, +Names, -Text)

'$named_text'(Ground, Names, Text) :-
    '$restored'(Ground, t, Variables, Term),
    assoc_to_list(Variables, Pairs),
    maplist(binding(Names), Pairs, Bindings),
    Options = [quoted(true), variable_names(Bindings), max_depth(40)],
    (   compound(Term),
        Term =.. [Name, Left, Right],
        current_op(Priority, Type, Name),
        Priority >= 700,
        memberchk(Type, [xfx, xfy, yfx])
    ->  Side = [priority(699)|Options],
        format(string(Text), '~W ~w ~W', [Left, Side, Name, Right, Side])
    ;   format(string(Text), '~W', [Term, Options])
    ).

binding(Names, Number-Variable, Name=Variable) :-
    (   get_assoc(Number, Names, Name)
    ->  true
    ;   Name = '_'
    ).

%! '$call_in'(+Module, +Goal)
%  Makes a diverted call to the library, on behalf of Module.

'$call_in'(Module, Goal) :-
    '$pass'(Module:Goal).
