% Arithmetic that runs both ways, and sorting by constraints.
:- use_module(library(clpfd)).

next(N, M) :- N #= 2*M.
next(N, M) :- N #= 2*_+1, M #= 3*N+1.

steps(N, Count) :- zcompare(Order, N, 1), steps(Order, N, Count).
steps(=, _, 0).
steps(>, N, Count) :- Count #= Rest+1, next(N, M), steps(M, Rest).

main :-
    steps(27, Count), writeln(Count),
    findall(N, next(N, 16), Before), writeln(Before),
    length(Xs, 3), Xs ins 1..9, chain(Xs, #>), Xs = [A,B,C], A*B*C #= 72,
    forall(label(Xs), writeln(Xs)).
