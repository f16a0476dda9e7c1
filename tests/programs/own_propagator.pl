% A constraint of the program's own: two numbers have no common factor.
:- use_module(library(clpfd)).
:- multifile clpfd:run_propagator/2.

coprime(X, Y) :-
    clpfd:make_propagator(coprime(X, Y), Propagator),
    clpfd:init_propagator(X, Propagator),
    clpfd:init_propagator(Y, Propagator),
    clpfd:trigger_once(Propagator).

clpfd:run_propagator(coprime(X, Y), State) :-
    (   integer(X), integer(Y)
    ->  clpfd:kill(State), gcd(X, Y) =:= 1
    ;   X == Y
    ->  clpfd:kill(State), X = 1
    ;   true
    ).

main :-
    [A, B, C] ins 1..30, A #< B, A*A + B*B #= C*C, coprime(A, B),
    forall(label([A, B, C]), writeln(A-B-C)),
    coprime(P, Q), P = Q, writeln(P),
    Vs = [X, Y, Z], [X, Y] ins 1..2, Z in 1..3, all_different(Vs), clpfd:contracting(Vs), writeln(Z).
