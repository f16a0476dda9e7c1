% What means something else, or nothing, unless the dialect is SICStus.

%! do(:Iterators, :Body)
%  A loop that was not expanded when its clause was loaded.

do(Module:Iterators, _:Body) :-
    '$loop'(Module, Iterators, Body, Goal),
    call(Module:Goal).

%! '#<='(?Q, ?P) is constraint

'#<='(Q, P) :-
    P #==> Q.

%! block(:Patterns)
%  A call waits while, for some pattern, all arguments with - in it are unbound.

block(Module:Declaration) :-
    comma_list(Declaration, Patterns),
    map_list_to_pairs(indicator, Patterns, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(block_predicate(Module), Groups).

indicator(Pattern, Name/Arity) :-
    functor(Pattern, Name, Arity).

block_predicate(Module, Name/Arity-Patterns) :-
    functor(Head, Name, Arity),
    Head =.. [_|Arguments],
    maplist(unblocked(Arguments), Patterns, Conditions),
    comma_list(Condition, Conditions),
    atom_concat(Name, ' unblocked', Inner),
    Call =.. [Inner|Arguments],
    '$wrap_predicate'(Module:Head, Inner, when(Condition, Module:Call)).

unblocked(Arguments, Pattern, Condition) :-
    Pattern =.. [_|Modes],
    foldl(awaited, Modes, Arguments, Tests, []),
    (   Tests = [First|Others]
    ->  foldl(either, Others, First, Condition)
    ;   domain_error(block_pattern, Pattern)
    ).

awaited(Mode, Argument) -->
    (   { Mode == (-) }
    ->  [nonvar(Argument)]
    ;   []
    ).

either(Test, Others, (Others ; Test)).

%! prefix(?List, ?Prefix)
%! suffix(?List, ?Suffix)
%! proper_prefix(?List, ?Prefix)
%! proper_suffix(?List, ?Suffix)
%! sublist(+List, ?Part, ?Before)

prefix(List, Prefix) :-
    append(Prefix, _, List).

suffix(List, Suffix) :-
    append(_, Suffix, List).

proper_prefix(List, Prefix) :-
    append(Prefix, [_|_], List).

proper_suffix([_|List], Suffix) :-
    suffix(List, Suffix).

sublist(List, Part, Before) :-
    sublist(List, Part, Before, _, _).

%! cumulative(+Tasks) is constraint
%! cumulative(+Tasks, +Options) is constraint
%! disjoint2(+Rectangles) is constraint

cumulative(Tasks) :-
    '$cumulative'(Tasks, []).

cumulative(Tasks, Options) :-
    '$cumulative'(Tasks, Options).

disjoint2(Rectangles) :-
    disjoint2(Rectangles, []).

%! fd_dom(?Var, -Range) is reflection
%  A single value is written in braces.

fd_dom(Var, Range) :-
    system:fd_dom(Var, Domain),
    braced(Domain, Range).

braced(Domain, Range) :-
    (   Domain = Left\/Right
    ->  Range = BracedLeft\/BracedRight,
        braced(Left, BracedLeft),
        braced(Right, BracedRight)
    ;   ( integer(Domain) -> Value = Domain ; Domain = Value..Value )
    ->  Range = {Value}
    ;   Range = Domain
    ).

%! labeling(:Options, +Vars) is search
%  Of two options of a kind the later counts, and most_constrained is ffc.

labeling(Module:Options, Vars) :-
    own_options(Options, Own),
    system:labeling(Module:Own, Vars).

own_options(Options, Own) :-
    must_be(list, Options),
    substitute(most_constrained, Options, ffc, Renamed),
    '$latest_labeling_options'(Renamed, Own).

%! solve(:Options, +Searches) is search
%  Searches are goals of labeling/2 and indomain/1, which become the phases of one search.

solve(Module:Options, Searches) :-
    (   is_list(Searches)
    ->  maplist(phase(Options), Searches, Phases)
    ;   phase(Options, Searches, Phase),
        Phases = [Phase]
    ),
    labeling(Module:[phases(Phases)|Options], []).

phase(Defaults, Search, Own-Vars) :-
    must_be(nonvar, Search),
    (   Search = labeling(Options, Vars)
    ->  append(Defaults, Options, All)
    ;   Search = indomain(Var)
    ->  All-Vars = []-[Var]
    ;   domain_error(search, Search)
    ),
    include('$is_phase_option', All, Local),
    own_options(Local, Own).
