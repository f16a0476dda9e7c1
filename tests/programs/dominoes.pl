% Count domino tilings and independent sets without listing them.
:- use_module(library(clpb)).

placement(W, H, [X-Y, A-B]) :-
    between(1, W, X), between(1, H, Y), ( A is X+1, B = Y ; A = X, B is Y+1 ), A =< W, B =< H.

covered_once(Pairs, Cell, card([1], Vs)) :- convlist(covers(Cell), Pairs, Vs).
covers(Cell, V-Cells, V) :- memberchk(Cell, Cells).

apart(B, A-F, B-(F * ~(A*B))).

main :-
    findall(_-P, placement(6, 4, P), Pairs), findall(X-Y, ( between(1, 6, X), between(1, 4, Y) ), Cells),
    maplist(covered_once(Pairs), Cells, Cards), sat_count(*(Cards), Tilings), writeln(Tilings),
    length(Path, 40), foldl(apart, Path, 0-1, _-Formula), sat_count(Formula, Sets), writeln(Sets).
