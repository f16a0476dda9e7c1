% Tasks that share three workers.
:- use_module(library(clpfd)).
:- use_module(library(assoc)).

task(dig, 3, 2, []).  task(order, 1, 1, []).  task(walls, 4, 2, [dig, order]).
task(garden, 3, 1, [dig]).  task(roof, 2, 2, [walls]).  task(paint, 2, 1, [walls]).

after(Plan, Name-task(Start,_,_,_,_)) :-
    task(Name, _, _, Before), maplist(ends_by(Plan, Start), Before).

ends_by(Plan, Time, Name) :- get_assoc(Name, Plan, task(_,_,End,_,_)), End #=< Time.

main :-
    findall(N-task(_,D,_,W,N), task(N, D, W, _), Pairs), list_to_assoc(Pairs, Plan),
    pairs_values(Pairs, Tasks), maplist(arg(1), Tasks, Starts), Starts ins 0..15,
    maplist(after(Plan), Pairs), cumulative(Tasks, [limit(3)]),
    foldl([task(_,_,E,_,_),M0,M]>>(M #= max(M0,E)), Tasks, 0, End),
    once(labeling([min(End)], Starts)),
    forall(member(task(S,D,_,_,N), Tasks), format("~w~t~8|~*c~*c~n", [N, S, 0'., D, 0'#])).

:- initialization(main).
