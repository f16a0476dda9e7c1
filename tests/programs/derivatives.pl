% Symbolic differentiation, with an operator of its own.
:- op(700, xfx, ~>).

d(X, X, 1) :- !.
d(C, _, 0) :- atomic(C), !.
d(A+B, X, DA+DB) :- d(A, X, DA), d(B, X, DB).
d(A*B, X, DA*B+A*DB) :- d(A, X, DA), d(B, X, DB).
d(A^N, X, N*A^M*DA) :- M is N-1, d(A, X, DA).
d(cos(A), X, -(sin(A))*DA) :- d(A, X, DA).

0+A ~> A.  A+0 ~> A.  0*_ ~> 0.  _*0 ~> 0.  1*A ~> A.  A*1 ~> A.  A^1 ~> A.

tidy(Term, Tidy) :-
    Term =.. [F|Args], maplist(tidy, Args, New), Next =.. [F|New],
    ( Next ~> Simpler -> Tidy = Simpler ; Tidy = Next ).

main :-
    forall(member(E, [x^2+3*x, (x+1)*(x+(-2)), cos(x^(-1))]),
           ( d(E, x, D), tidy(D, T), print(E ~> T), nl, write_canonical(T), nl )).
