% Where does the unit circle meet the parabola y = x^2?

meeting(X, Y) :-
    {X**2 + Y**2 == 1, Y == X**2}.

% Propagation alone gives a box around all solutions.
?- meeting(X, Y).

% solve/2 isolates each one, and proves that its box holds exactly one.
?- meeting(X, Y), solve([X, Y], [proof(Proof)]).
