% Collecting the solutions of a goal, and choosing among them.

%! findall(@Template, :Goal, -List)
%! findall(@Template, :Goal, -List, ?Tail)
%  List has a copy of Template, with its constraints, for each solution of Goal.

findall(Template, Goal, List) :-
    findall(Template, Goal, List, []).

findall(Template, Goal, List, Tail) :-
    '$open_bag'(Bag),
    (   call(Goal),
        '$add_to_bag'(Bag, Template)
    ;   '$empty_bag'(Bag, List, Tail)
    ).

%! bagof(@Template, :Goal, -List)
%  The same as findall/3, with one List for each value of the other variables
%  of Goal. Var^Goal ignores Var. It fails where there is no solution.

bagof(Template, Quantified, List) :-
    unquantified(Quantified, user, Template, Bound, Goal),
    term_variables(Bound, Ignored),
    term_variables(Ignored-Goal, All),
    append(Ignored, Free, All),
    (   Free == []
    ->  findall(Template, Goal, Solutions),
        Solutions \== [],
        List = Solutions
    ;   witnesses(Free, Template, Goal, Pairs),
        (   term_attvars(Pairs, [])
        ->  groups(Pairs, Groups),
            member(Free-List, Groups)
        ;   map_list_to_pairs(plain_key, Pairs, Keyed),
            groups(Keyed, Groups),
            member(_-Alike, Groups),
            compatible_group(Alike, Key-Values),
            unify_with_copy(Free, Key, Values),
            List = Values
        )
    ).

% Pairs has a copy of Free-Template for each solution of Goal, and the caller will
% unify Free with its copy. The copy must then not bring the constraints that Free
% already has: a suspended goal would run twice, and a CHR constraint count twice.
witnesses(Free, Template, Goal, Pairs) :-
    term_attvars(Free, Constrained),
    (   Constrained == []
    ->  findall(Free-Template, Goal, Pairs)
    ;   constraints_of(Constrained, Earlier),
        suspensions(Constrained, Waiting),
        findall(Pair, ( Goal, only_new(Earlier, Waiting, Free-Template, Pair) ), Pairs)
    ).

constraints_of(Variables, Goals) :-
    copy_term(Variables, Copies, Goals),
    Copies = Variables.

only_new(Earlier, Waiting, Free-Template, Pair) :-
    term_attvars(Free-Template, Constrained),
    term_variables(Free, Shared),
    term_variables(Shared-Template, All),
    append(Shared, Others, All),
    include(attvar, Others, Own),
    (   Constrained == []
    ->  Pair = Free-Template
    ;   Own == [],
        constraints_of(Constrained, Goals),
        are_among(Goals, Earlier)
    ->  copy_term_nat(Free-Template, Pair)
    ;   dismiss_unless_on(Own, Waiting),
        Pair = Free-Template
    ).

% Each goal occurs in Earlier at least as often as in Goals.
are_among(Goals, Earlier) :-
    msort(Goals, Sorted),
    msort(Earlier, SortedEarlier),
    ord_subset(Sorted, SortedEarlier).

% The copies of the template's own variables are new, so what waits on those stays.
dismiss_unless_on(Own, Waiting) :-
    suspensions(Own, Kept),
    sort(Kept, SortedKept),
    sort(Waiting, Sorted),
    ord_subtract(Sorted, SortedKept, Dismissed),
    maplist('$dismiss', Dismissed).

suspensions(Variables, Suspensions) :-
    maplist('$waiting_on', Variables, Lists),
    append(Lists, Suspensions).

% Binding Free wakes what waits on it, as the goal did. What that suspends a second
% time is dismissed from the copy.
unify_with_copy(Free, Copy, Values) :-
    reached_suspensions(Free, Earlier),
    (   Earlier == []
    ->  Free = Copy
    ;   reached_suspensions(Copy, Copied),
        Free = Copy,
        term_variables(Free-Values, Variables),
        findall(Goal,
                ( maplist('$dismiss', Earlier),
                  maplist('$dismiss', Copied),
                  reached_suspensions(Free, Suspensions),
                  member(Suspension, Suspensions),
                  plain_goal(Variables, Suspension, Goal)
                ),
                Repeated),
        include(is_repeated(Variables, Repeated), Copied, Dismissed),
        maplist('$dismiss', Dismissed)
    ).

reached_suspensions(Term, Suspensions) :-
    term_attvars(Term, Variables),
    suspensions(Variables, Suspensions).

plain_goal(Variables, Suspension, Plain) :-
    '$suspended_goal'(Suspension, Goal),
    copy_term_nat(Variables-Goal, Plain).

is_repeated(Variables, Repeated, Suspension) :-
    Repeated \== [],
    plain_goal(Variables, Suspension, Goal),
    member(Other, Repeated),
    Other =@= Goal,
    !.

% Gathers the values of the keys that are variants.
groups(Pairs, Groups) :-
    share_variables(Pairs, _),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

plain_key(Key-_, Plain) :-
    copy_term_nat(Key, Plain).

% Keys that are variants make one group, as far as their constraints can hold together.
compatible_group([Key-First|Pairs], Group) :-
    partition(has_key(Key), Pairs, Joined, Others),
    pairs_values(Joined, Values),
    (   Others == []
    ->  Group = Key-[First|Values]
    ;   (   Group = Key-[First|Values]
        ;   compatible_group(Others, Group)
        )
    ).

has_key(Key, Key-_).

unquantified(Term, Module, Bound0, Bound, Goal) :-
    (   nonvar(Term),
        Term = Variables^Inner
    ->  unquantified(Inner, Module, Bound0-Variables, Bound, Goal)
    ;   nonvar(Term),
        Term = Other:Inner,
        atom(Other)
    ->  unquantified(Inner, Other, Bound0, Bound, Goal)
    ;   Bound = Bound0,
        Goal = Module:Term
    ).

% Gives all keys the same variables, so that variants become identical.
share_variables([], _).
share_variables([Key-_|Pairs], Shared) :-
    term_variables(Key, Shared, _),
    share_variables(Pairs, Shared).

%! setof(@Template, :Goal, -Set)
%  The same as bagof/3, but Set is sorted and has no duplicates.

setof(Template, Goal, Set) :-
    bagof(Template, Goal, List),
    sort(List, Set).

%! ?Variable ^ :Goal
%  Calls Goal.

_^Goal :-
    call(Goal).

%! aggregate_all(+Aggregate, :Goal, -Result)
%! aggregate_all(+Aggregate, @Discriminator, :Goal, -Result)
%  Result is the count, sum(Expr), max(Expr), min(Expr), max(Expr,Witness),
%  min(Expr,Witness), bag(Term) or set(Term) over the solutions of Goal, or a
%  compound of those. With a Discriminator, repeated solutions count once.

aggregate_all(Aggregate, _, _) :-
    var(Aggregate),
    !,
    instantiation_error(Aggregate).
aggregate_all(count, Goal, Count) :-
    !,
    (   '$is_library_call'(Goal, Plain),
        (   Plain = label(Vars)
        ->  Options = []
        ;   Plain = labeling(Options, Vars)
        ),
        '$count_labelings'(Options, Vars, Found)
    ->  Count = Found
    ;   aggregate_all(sum(1), Goal, Count)
    ).
aggregate_all(sum(Expr), Goal, Sum) :-
    !,
    functor(Total, total, 1),
    nb_setarg(1, Total, 0),
    (   call(Goal),
        arg(1, Total, Before),
        After is Before+Expr,
        nb_setarg(1, Total, After),
        fail
    ;   arg(1, Total, Sum)
    ).
aggregate_all(Aggregate, Goal, Result) :-
    template(Aggregate, Template),
    findall(Template, Goal, Items),
    combine(Aggregate, Items, Result).

aggregate_all(Aggregate, Discriminator, Goal, Result) :-
    template(Aggregate, Template),
    findall(Discriminator-Template, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Items),
    combine(Aggregate, Items, Result).

%! aggregate(+Aggregate, :Goal, -Result)
%! aggregate(+Aggregate, @Discriminator, :Goal, -Result)
%  The same as aggregate_all, with a Result for each group that bagof/3 finds.

aggregate(Aggregate, Goal, Result) :-
    template(Aggregate, Template),
    bagof(Template, Goal, Items),
    combine(Aggregate, Items, Result).

aggregate(Aggregate, Discriminator, Goal, Result) :-
    template(Aggregate, Template),
    setof(Discriminator-Template, Goal, Pairs),
    pairs_values(Pairs, Items),
    combine(Aggregate, Items, Result).

template(Aggregate, Template) :-
    must_be(callable, Aggregate),
    (   simple_template(Aggregate, Simple)
    ->  Template = Simple
    ;   compound(Aggregate)
    ->  Aggregate =.. [_|Parts],
        maplist(template, Parts, Template)
    ;   type_error(aggregate_template, Aggregate)
    ).

simple_template(count, 1).
simple_template(sum(Expr), Expr).
simple_template(bag(Term), Term).
simple_template(set(Term), Term).
simple_template(max(Expr), Expr).
simple_template(min(Expr), Expr).
simple_template(max(Expr, Witness), Expr-Witness).
simple_template(min(Expr, Witness), Expr-Witness).

combine(count, Items, Count) :-
    !,
    length(Items, Count).
combine(sum(_), Items, Sum) :-
    !,
    sum_list(Items, Sum).
combine(bag(_), Items, Bag) :-
    !,
    Bag = Items.
combine(set(_), Items, Set) :-
    !,
    sort(Items, Set).
combine(max(_), Items, Max) :-
    !,
    pairs_keys(Pairs, Items),
    extreme(@>=, Pairs, Max-_).
combine(min(_), Items, Min) :-
    !,
    pairs_keys(Pairs, Items),
    extreme(@=<, Pairs, Min-_).
combine(max(_, _), Pairs, max(Max, Witness)) :-
    !,
    extreme(@>=, Pairs, Max-Witness).
combine(min(_, _), Pairs, min(Min, Witness)) :-
    !,
    extreme(@=<, Pairs, Min-Witness).
combine(Aggregate, Rows, Result) :-
    \+ simple_template(Aggregate, _),
    Aggregate =.. [Name|Parts],
    foldl(combine_column(Rows), Parts, Results, 1, _),
    Result =.. [Name|Results].

combine_column(Rows, Aggregate, Result, Column, Next) :-
    maplist(nth1(Column), Rows, Items),
    combine(Aggregate, Items, Result),
    Next is Column+1.

% Keys compare by value where all have one, and otherwise as terms.
extreme(Order, Pairs, Extreme) :-
    (   catch(maplist(evaluate_key, Pairs, Keyed), error(type_error(_, _), _), fail)
    ->  true
    ;   Keyed = Pairs
    ),
    sort(1, Order, Keyed, [First|_]),
    Extreme = First.

evaluate_key(Expr-Witness, Value-Witness) :-
    Value is Expr.

%! foreach(:Generator, :Goal)
%  Calls Goal for each solution of Generator, as one conjunction. Unlike
%  forall/2, it keeps the bindings and constraints of the variables that occur in
%  Goal and not in Generator. Those of Generator are copied, so
%  foreach(member(X,Xs), X #> 0) does not constrain the members of Xs: use
%  maplist/2 for that.

foreach(Generator, Goal) :-
    term_variables(Generator, Own),
    term_variables(Own-Goal, All),
    append(Own, Shared, All),
    findall(Own, Generator, Solutions),
    maplist(call_instance(Own-Shared-Goal), Solutions).

call_instance(Own-Shared-Goal, Solution) :-
    '$rename'(Shared, Own-Goal, Solution-Instance),
    call(Instance).

%! call_nth(:Goal, ?N)
%  Goal has just had its Nth solution.

call_nth(Goal, N) :-
    (   var(N)
    ->  counted(Goal, N)
    ;   must_be(nonneg, N),
        N > 0,
        counted(Goal, N),
        !
    ).

counted(Goal, N) :-
    functor(Counter, count, 1),
    nb_setarg(1, Counter, 0),
    call(Goal),
    arg(1, Counter, Before),
    Count is Before+1,
    nb_setarg(1, Counter, Count),
    N = Count.

%! limit(+Count, :Goal)
%  Has the first Count solutions of Goal.

limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        counted(Goal, N),
        (   N >= Count
        ->  !
        ;   true
        )
    ).

%! offset(+Count, :Goal)
%  Has the solutions of Goal after the first Count.

offset(Count, Goal) :-
    must_be(nonneg, Count),
    counted(Goal, N),
    N > Count.

%! distinct(:Goal)
%! distinct(@Witness, :Goal)
%! reduced(:Goal)
%  Has the solutions of Goal in which Witness, or all of Goal, is new.

distinct(Goal) :-
    distinct(Goal, Goal).

reduced(Goal) :-
    distinct(Goal).

distinct(Witness, Goal) :-
    setup_call_cleanup(
        '$new_set'(Seen),
        ( Goal,
          with_constraints(Witness, Key),
          '$add_to_set'(Seen, Key)
        ),
        '$drop_set'(Seen)).

with_constraints(Term, Plain-Goals) :-
    (   term_attvars(Term, [])
    ->  Plain-Goals = Term-[]
    ;   copy_term(Term, Plain, Goals)
    ).

%! order_by(+Orders, :Goal)
%  Has the solutions of Goal, sorted by a list of asc(Term) and desc(Term).

order_by(Orders, Goal) :-
    must_be(list, Orders),
    term_variables(Goal, Variables),
    witnesses(Variables, Orders, Goal, Solutions),
    findall(Position-Order, sort_order(Orders, Position, Order), Keys),
    reverse(Keys, LeastFirst),
    foldl(sort_by, LeastFirst, Solutions, Sorted),
    member(Variables-_, Sorted).

sort_order(Orders, Position, Order) :-
    nth1(Position, Orders, Wanted),
    (   memberchk(Wanted-Order, [asc(_)-(@=<), desc(_)-(@>=)])
    ->  true
    ;   domain_error(order_specifier, Wanted)
    ).

sort_by(Position-Order, Solutions, Sorted) :-
    map_list_to_pairs(order_key(Position), Solutions, Keyed),
    sort(1, Order, Keyed, SortedPairs),
    pairs_values(SortedPairs, Sorted).

order_key(Position, _-Orders, Key) :-
    nth1(Position, Orders, Key).

%! group_by(@By, @Template, :Goal, -List)
%  The same as bagof/3, where only the variables of By make groups.

group_by(By, Template, Goal, List) :-
    term_variables(By, Keys),
    term_variables(Keys-Goal, All),
    append(Keys, Others, All),
    bagof(Template, Others^Goal, List).

%! findnsols(+Count, @Template, :Goal, -List)
%! findnsols(+Count, @Template, :Goal, -List, ?Tail)
%  List has the first Count solutions of Goal, and on backtracking the next.

findnsols(Count, Template, Goal, List) :-
    must_be(nonneg, Count),
    (   Count =:= 0
    ->  List = []
    ;   copy_term(Template-Goal, Item-Generator),
        flag('$chunks', Chunk, Chunk+1),
        call_cleanup(chunk(Count, Item, Generator, Chunk, List), '$unshelve'(Chunk, _))
    ).

findnsols(Count, Template, Goal, List, Tail) :-
    findnsols(Count, Template, Goal, Chunk),
    append(Chunk, Tail, List).

% Generator is suspended in a solution while the caller has a list, and the caller
% must not see the state of that solution.
chunk(Count, Item, Generator, Chunk, List) :-
    '$choice_height'(Height),
    (   call_cleanup(counted(Generator, N), IsLast = true),
        '$shelve'(Chunk, Item),
        IsLast \== true,
        N mod Count =:= 0,
        '$hide_assignments'(Height)
    ;   true
    ),
    '$unshelve'(Chunk, List).
