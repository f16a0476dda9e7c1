% Knights tell the truth and knaves lie.
:- use_module(library(clpb)).

puzzle(1, [A,B]) :- sat(A =:= (~A + B)).
puzzle(2, [A,B]) :- sat(A =:= (~A * ~B)).
puzzle(3, [A,B,C]) :- sat(A =:= (~A * ~B * ~C)), sat(B =:= card([1], [A,B,C])).
puzzle(4, [A,B,C]) :- sat(A =:= ~B), sat(B =:= (A =:= C)).

kind(1, knight).
kind(0, knave).

main :-
    forall(( puzzle(N, Vs), labeling(Vs) ),
           ( maplist(kind, Vs, Kinds), atomic_list_concat(Kinds, ', ', Text), format("~d: ~a~n", [N, Text]) )).
