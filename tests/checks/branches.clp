% Predicates that run a goal and then undo it must leave what once/1 of its solution leaves.
:- use_module(library(chr)).
:- use_module(linear:library(clpq)).
:- chr_constraint pay/1, total/1, note/1.

pay(X) <=> nonvar(X) | total(X).
total(A), total(B) <=> C is A+B, total(C).
note(X) ==> nonvar(X) | total(1).

% A world has a variable that the search labels, two that it leaves, and a mutable term.
world(world(X, Open, Linked, Cell)) :-
    X in 1..4,
    Open in 0..9,
    Linked #= Open+1,
    functor(Cell, cell, 1),
    setarg(1, Cell, []).

% An action that changes the state in some way that backtracking takes back.
action(world(X, Open, Linked, Cell), Action) :-
    random_member(V, [X, Open, Linked]),
    random_member(Key, [a, b]),
    random_member(Action,
                  [ pay(V), note(V), pay(3), log(Cell, V), log(Cell, 1.5-"text"), b_setval(Key, f(V)),
                    freeze(V, log(Cell, woken)), freeze(V, pay(100)), when(ground(Open-X), pay(1000)),
                    dif(Open, X), Open #> X, Linked #\= 2*X, garbage_collect, numlist(1, 50, _),
                    nb_setval(kept, g(Open)), ( linear:{Y >= 2}, log(Cell, Y) ),
                    ( sat(P+Q), log(Cell, P-Q) )
                  ]).

log(Cell, Entry) :-
    arg(1, Cell, Earlier),
    setarg(1, Cell, [Entry|Earlier]).

actions(World, Goal) :-
    length(Actions, 4),
    maplist(action(World), Actions),
    comma_list(Goal, Actions).

% All that can be seen, now and after the open variables get values.
state(World, Now-Later) :-
    snapshot(World, Now),
    findall(Snapshot, ( arg(2, World, Open), indomain(Open), snapshot(World, Snapshot) ), Later).

snapshot(World, Plain-Count) :-
    maplist(b_getval, [a, b], Globals),
    findall(Total, find_chr_constraint(total(Total)), Totals),
    aggregate_all(count, find_chr_constraint(_), Stored),
    copy_term(World-Globals-Totals-Stored, Plain, Goals),
    length(Goals, Count).

agree(Before, World, Goal, Reference) :-
    findall(State, ( Before, Goal, state(World, State) ), Found),
    findall(State, ( Before, once(Reference), state(World, State) ), Expected),
    assertion(Found =@= Expected).

start(Seed, World, Before) :-
    set_random(seed(Seed)),
    b_setval(a, none),
    b_setval(b, none),
    world(World),
    actions(World, Before).

optimisers_leave_the_state_of_the_best_solution :-
    forall(( between(1, 150, Seed), start(Seed, World, Before), actions(World, During) ),
           (   arg(1, World, X),
               Search = ( member(X, [3, 2, 4, 1]), During ),
               agree(Before, World, minimize(Search, X), ( X = 1, During )),
               agree(Before, World, maximize(Search, X), ( X = 4, During )),
               agree(Before, World, minimize(minimize(Search, -X), X), ( X = 1, During ))
           )).

the_best_solution_is_not_computed_again :-
    flag(solutions, _, 0),
    minimize(( flag(solutions, N, N+1), N < 3, X is 9-N ), X),
    X == 7,
    flag(solutions, 4, 4).

a_global_that_the_goal_makes_is_kept :-
    minimize(( member(X, [2, 1]), b_setval(new, X), pay(X) ), X),
    b_getval(new, 1),
    findall(Total, find_chr_constraint(total(Total)), [1]).

improvements_and_time_outs_add_no_constraint :-
    forall(member(Options, [[all, maximize(X)], [max(X), time_limit(50, _)], [max(X)]]),
           forall(( X in 1..3, pay(X), labeling(Options, [X]) ),
                  findall(Total, find_chr_constraint(total(Total)), [X]))).

collector(World, bagof(K, ( member(K, [1, 2]), nonvar(World) ), _)).
collector(World, setof(K, ( member(K, [1, 2]), nonvar(World) ), _)).
collector(World, aggregate(count, K^( member(K, [1, 2]), nonvar(World) ), _)).
collector(World, group_by(World, K, ( member(K, [1, 2]), nonvar(World) ), _)).
collector(World, once(order_by([desc(K)], ( member(K, [1, 2]), nonvar(World) )))).
collector(world(X, _, _, _), once(findnsols(1, X, ( indomain(X), pay(X), b_setval(a, X) ), _))).
collector(world(X, _, _, _), findnsols(9, X, indomain(X), _)).

collecting_repeats_no_constraint :-
    forall(( between(1, 40, Seed), start(Seed, World, Before), collector(World, Goal) ),
           agree(Before, World, Goal, true)).

collecting_adds_only_new_constraints :-
    X in 0..9,
    pay(X),
    freeze(X, pay(100)),
    bagof(K, ( member(K, [1, 2]), X #> K ), [1, 2]),
    fd_dom(X, 3..9),
    X = 5,
    findall(Total, find_chr_constraint(total(Total)), [105]).

a_renamed_goal_changes_the_callers_terms :-
    world(world(_, _, _, Cell)),
    foreach(member(X, [1, 2]), log(Cell, X)),
    maplist([Y]>>log(Cell, Y), [3]),
    maplist(\Z^log(Cell, Z), [4]),
    Cell == cell([4, 3, 2, 1]),
    maplist([N]>>( Own = count(0), arg(1, Own, N), nb_setarg(1, Own, 1) ), [0, 0]).
