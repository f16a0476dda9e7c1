% Polynomial constraints over integers, after Apt and Zoeteweij.

% Three rules for multiplication solve this without search.
?- explain(( X in 1..20, Y in 9..11, Z in 155..161, X*Y #= Z )).

% Dividing x^3 out of both terms gives Y =< 41, where plain intervals give 43.
?- [X,Y] ins 1..100, X^3*Y - X #=< 40.

?- set_prolog_flag(polynomials, simple), [X,Y] ins 1..100, X^3*Y - X #=< 40.

:- set_prolog_flag(polynomials, atomic).

% Numbers up to 200 that are sums of four different cubes.
?- N in 1..200, chain([0,A,B,C,D], #<), A^3 + B^3 + C^3 + D^3 #= N, label([N,A,B,C,D]).

% The greatest 2xy - z where x^3 + y^2 = z^3.
?- [X,Y,Z] ins 1..1000, X^3 + Y^2 #= Z^3, Gain #= 2*X*Y - Z,
   once(labeling([bisect, max(Gain)], [X,Y,Z])).
