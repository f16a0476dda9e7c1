% What is done differently for long inputs must give the same results as the plain way.
% Each check is seeded, and bench/growth.clp has the goals that show the gain.

:- use_module(library(chr)).
:- use_module(library(clpq)).

repeatedly(Count, Goal) :-
    forall(between(1, Count, Seed),
           ( set_random(seed(Seed)),
             ( call(Goal) -> true ; throw(failed(Goal, seed(Seed))) )
           )).

random_list(Length, Generator, List) :-
    length(List, Length),
    maplist(Generator, List).

% Coroutines

random_term(Variables, Term) :-
    random_member(A, Variables),
    random_member(B, Variables),
    random_member(Term, [A, A, A, A, 1, 1, 1, 2, f(A), g(A, B)]).

% Two terms that are large, and differ in a few places only.
large_pair(Variables, Padding-As, Padding-Bs) :-
    numlist(1, 200, Padding),
    length(Variables, 6),
    Variables = [A, B, C, D, E, F],
    (   maybe
    ->  As-Bs = [A, B, C]-[D, E, F]
    ;   random_list(3, random_term(Variables), As),
        random_list(3, random_term(Variables), Bs)
    ).

random_binding(Variables, Variable = Term) :-
    random_member(Variable, Variables),
    random_term(Variables, Term).

has_goals(Term) :-
    copy_term(Term, _, [_|_]).

dif_of_large_terms :-
    repeatedly(600,
               ( large_pair(Variables, X, Y),
                 random_list(10, random_binding(Variables), Bindings),
                 copy_term(X-Y-Bindings, Plain),
                 (   dif(X, Y)
                 ->  dif_follows(X-Y-Bindings, Plain)
                 ;   X == Y
                 )
               )).

% The second argument is a copy without constraints.
dif_follows(_-_-[], _).
dif_follows(X-Y-[Binding|Bindings], PlainX-PlainY-[Plain|Plains]) :-
    (   call(Plain),
        PlainX \== PlainY
    ->  call(Binding)
    ;   \+ call(Binding)
    ),
    (   PlainX \= PlainY
    ->  \+ has_goals(X-Y)
    ;   has_goals(X-Y)
    ),
    dif_follows(X-Y-Bindings, PlainX-PlainY-Plains).

dif_of_large_terms_prunes_symbols :-
    length(Xs, 300),
    length(As, 300),
    maplist(=(a), As),
    Xs ins [a, b],
    dif(Xs, As),
    forall(member(Place, [1, 150, 300]),
           ( nth1(Place, Xs, Last, Others), maplist(=(a), Others), Last == b )).

holds(ground(X)) :- ground(X).
holds(?=(X, Y)) :- ?=(X, Y).
holds((A, B)) :- holds(A), holds(B).
holds((A ; B)) :- ( holds(A) -> true ; holds(B) ).

when_of_large_terms :-
    repeatedly(300,
               ( large_pair(Variables, Padding-As, _-Bs),
                 same_length(Padding, Zeros),
                 same_length(Zeros, Extra),
                 maplist(=(0), Zeros),
                 X-Y = (Extra-As)-(Zeros-Bs),
                 random_member(Condition,
                               [ ground(X-Y), ?=(X, Y), ?=(X, Y), ((ground(X), ?=(X, Y)), ground(Y)),
                                 (ground(X) ; ground(Y))
                               ]),
                 Runs = runs(0),
                 when(Condition, count_run(Runs)),
                 maplist(=(0), Extra),
                 random_list(10, random_binding(Variables), Bindings),
                 maplist(when_follows(Condition, Runs), Bindings)
               )).

count_run(Runs) :-
    arg(1, Runs, Count),
    Next is Count+1,
    setarg(1, Runs, Next).

when_follows(Condition, Runs, Binding) :-
    ignore(Binding),
    (   holds(Condition)
    ->  Runs == runs(1),
        term_attvars(Condition, [])
    ;   Runs == runs(0),
        copy_term(Condition, Copy, [when(Shown, _)]),
        Shown == Copy
    ).

% CHR

:- chr_constraint item/2, drop/1, left/2, right/2, met/2, first/2.

drop(Key) \ item(Key, _) <=> true.
drop(_) <=> true.

left(X, A), right(X, B) ==> met(A, B).

left(X, A) \ first(X, Found) <=> Found = A.

random_key(Key) :-
    random_between(1, 12, Number),
    Fraction is 1 rdiv Number,
    random_member(Key, [Number, Number, Fraction, f(Number)]).

% Some changes are undone, so that the index meets the store of another branch.
change_store(Depth) :-
    random_key(Key),
    random_between(1, 40, Kind),
    (   Kind =< 26
    ->  random_key(Value),
        item(Key, Value)
    ;   Kind =< 28
    ->  item(Late, 0),
        ( maybe -> Late = Key ; true )
    ;   Kind =< 36
    ->  drop(Key)
    ;   Depth > 0
    ->  Shallower is Depth-1,
        \+ \+ changes(25, Shallower)
    ;   true
    ),
    random_key(Wanted),
    random_member(Pattern, [item(Wanted, _), item(_, Wanted), item(Wanted, Key)]),
    findall(Pattern, find_chr_constraint(Pattern), Found),
    findall(Pattern, ( find_chr_constraint(Any), Any = Pattern ), Expected),
    Found =@= Expected.

changes(Count, Depth) :-
    length(Steps, Count),
    maplist(change_store_once(Depth), Steps).

change_store_once(Depth, _) :-
    once(change_store(Depth)).

finding_constraints_by_key :-
    repeatedly(8, changes(150, 1)),
    numlist(1, 1000, Values),
    maplist(item(same), Values),
    findall(Value, find_chr_constraint(item(same, Value)), Newest),
    reverse(Newest, Values).

aliased_constraints_all_meet :-
    repeatedly(6,
               ( numlist(1, 200, Lefts),
                 maplist(left, Xs, Lefts),
                 maplist(right, Ys, [a, b, c]),
                 append(Ys, Xs, Variables),
                 random_permutation(Variables, Shuffled),
                 reverse(Variables, Reversed),
                 random_member([First|Others], [Variables, Shuffled, Reversed]),
                 maplist(=(First), Others),
                 aggregate_all(count, find_chr_constraint(met(_, _)), 600),
                 first(First, Newest),
                 Newest == 200
               )).

% Tabling

:- table remembered/2.
:- dynamic evaluated/1.

remembered(_, _) :-
    flag(evaluations, Count, Count+1).

random_call(remembered(A, B)) :-
    random_list(2, random_argument, [A, B]).

random_argument(Argument) :-
    random_member(Argument, [_, 1, 2, 3, f(1), f(_)]).

% evaluated/1 has the calls that should have a table.
abolishing_some_tables :-
    repeatedly(3000,
               ( random_call(Call),
                 (   maybe(0.2)
                 ->  abolish_table_subgoals(Call),
                     retractall(evaluated(Call))
                 ;   flag(evaluations, _, 0),
                     \+ \+ Call,
                     (   evaluated(Known),
                         Known =@= Call
                     ->  flag(evaluations, 0, 0)
                     ;   flag(evaluations, 1, 0),
                         assertz(evaluated(Call))
                     )
                 )
               )).

% clpq

% Each time follows the one before by its gap, and some have an earliest value. The
% constraints come in any order.
chains_of_inequalities :-
    repeatedly(25,
               ( random_list(120, random_step, Steps),
                 length(Times, 120),
                 foldl(step_constraints, Steps, Times, Nested, First, Last),
                 foldl(earliest, Steps, Earliest, 0, Least),
                 append([[First >= 0]|Nested], InOrder),
                 random_permutation(InOrder, Shuffled),
                 random_member(Constraints, [InOrder, InOrder, Shuffled]),
                 maplist(post, Constraints),
                 \+ \+ ( inf(Last, Found, Times, Vertex), Found == Least, is_schedule(Steps, Vertex) ),
                 \+ sup(Last, _),
                 \+ {Last < Least},
                 \+ \+ ( Last = Least, fixed_at_earliest(Times, Earliest) ),
                 pairs_keys(Steps, Gaps),
                 sum_list(Gaps, Span),
                 \+ \+ inf(Last-First, Span),
                 \+ \+ ( {Last =< 5000}, sup(First, Latest), Latest =:= 5000-Span ),
                 First = 1000,
                 inf(Last, Later),
                 Later =:= 1000+Span
               )).

post(Constraint) :-
    {Constraint}.

random_step(Gap-Release) :-
    random_between(1, 3, Gap),
    random_between(0, 260, Time),
    random_member(Release, [none, none, none, none, none, none, none, 0, Time]).

step_constraints(Gap-Release, Time, [Time >= Previous+Gap|Bound], Previous, Time) :-
    (   Release == none
    ->  Bound = []
    ;   Bound = [Time >= Release]
    ).

earliest(Gap-Release, Time, Previous, Time) :-
    (   Release == none
    ->  Time is Previous+Gap
    ;   Time is max(Previous+Gap, Release)
    ).

is_schedule(Steps, Times) :-
    foldl(step_constraints, Steps, Times, Nested, 0, _),
    append(Nested, Constraints),
    maplist(call, Constraints).

% With the last time at its least, a time that is fixed is at its least too.
fixed_at_earliest(Times, Earliest) :-
    maplist([Time, Least]>>( var(Time) -> true ; Time =:= Least ), Times, Earliest).

a_tight_chain_has_one_solution :-
    length(Times, 300),
    foldl([Time, Previous, Time]>>{Time >= Previous+1}, Times, 0, Last),
    minimize(Last),
    numlist(1, 300, Expected),
    Times == Expected.

% Global variables

% The test runs this within a small limit on memory.
replaced_constraints_leave_the_store :-
    Holder = holder(none),
    X in 1..9,
    X #< Y,
    forall(between(1, 20000, _), nb_setval(key, X-Y)),
    forall(between(1, 20000, _), ( nb_setval(key, X-Y), nb_getval(key, _) )),
    forall(between(1, 20000, _), nb_setarg(1, Holder, X-Y)),
    numlist(1, 20000, Steps),
    maplist(store_again(X-Y), Steps),
    nb_getval(key, Stored),
    forall(( member(A-B, [Stored]) ; arg(1, Holder, A-B) ), ( B = 2, A == 1 )).

store_again(Term, _) :-
    nb_setval(key, Term).
