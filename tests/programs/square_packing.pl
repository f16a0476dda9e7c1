% Squares of sides 1 to 5 in a box of 12 by 5.
:- use_module(library(clpfd)).

square(Side, sq(X, Side, Y, Side)) :- X #>= 0, Y #>= 0, X + Side #=< 12, Y + Side #=< 5.

main :-
    maplist(square, [5,4,3,2,1], Squares), disjoint2(Squares),
    term_variables(Squares, Vs), label(Vs),
    forall(between(0, 4, Y),
           ( forall(between(0, 11, X),
                    (   member(sq(A,S,B,S), Squares), X >= A, X < A+S, Y >= B, Y < B+S
                    ->  write(S)
                    ;   put_char('.')
                    )),
             nl )).
