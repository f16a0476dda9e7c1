% Primitive Pythagorean triples, and a Pell equation.
:- use_module(library(clpfd)).

triple(A, B, C) :- [A,B,C] ins 1..60, A #< B, A^2 + B^2 #= C^2, label([C,A,B]), gcd(A, B) =:= 1.

main :-
    forall(triple(A, B, C), format("~d^2 + ~d^2 = ~d^2~n", [A,B,C])),
    findall(X-Y, ( X in 2..1000, Y #> 0, X*X - 2*Y*Y #= 1, label([X,Y]) ), Pell),
    writeln(Pell).
