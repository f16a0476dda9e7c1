% Shortest distances in a graph with cycles, by moded tabling.
:- table distance(_,_,min), connected/2.

road(a,b,4). road(a,c,1). road(c,b,2). road(b,d,5). road(c,d,8). road(d,a,3). road(e,a,1).

distance(X, Y, D) :- road(X, Y, D).
distance(X, Y, D) :- distance(X, Z, D0), road(Z, Y, D1), D is D0+D1.

connected(X, Y) :- connected(Y, X).
connected(X, Y) :- road(X, Y, _).
connected(X, Y) :- connected(X, Z), connected(Z, Y).

main :-
    forall(setof(Y-D, distance(X, Y, D), Row), format("~w: ~w~n", [X, Row])),
    aggregate_all(count, connected(_, _), N), writeln(N).
