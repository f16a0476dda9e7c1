% Constraints in place of is/2 make a definition work in every direction, on
% integers of any size.

factorial(0, 1).
factorial(N, F) :-
    N #> 0,
    M #= N - 1,
    F #= N * G,
    G #> 0,
    factorial(M, G).

?- factorial(25, F).
?- factorial(N, 3628800).
?- limit(4, factorial(N, F)).
