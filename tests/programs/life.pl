% The game of life, on ordered sets.
neighbour(X-Y, A-B) :- between(-1, 1, DX), between(-1, 1, DY), DX-DY \== 0-0, A is X+DX, B is Y+DY.

generation(Cells, Next) :-
    findall(N, ( member(C, Cells), neighbour(C, N) ), Ns), msort(Ns, Sorted), clumped(Sorted, Counts),
    findall(C, ( member(C-K, Counts), ( K =:= 3 ; K =:= 2, ord_memberchk(C, Cells) ) ), Next).

main :-
    list_to_ord_set([1-0, 2-1, 0-2, 1-2, 2-2], Glider),
    length(Steps, 8), foldl([_,A,B]>>generation(A, B), Steps, Glider, Last),
    forall(between(0, 4, Y),
           ( with_output_to(string(Row), forall(between(0, 4, X), ( memberchk(X-Y, Last) -> write(o) ; write('.') ))),
             writeln(Row) )).
