% A closed knight's tour, as a circuit.
:- use_module(library(clpfd)).

jump(N, From, To) :-
    R is (From-1) // N, C is (From-1) mod N,
    member(DR/DC, [1/2, 2/1, -1/2, -2/1, 1/(-2), 2/(-1), -1/(-2), -2/(-1)]),
    R1 is R+DR, C1 is C+DC, Last is N-1,
    between(0, Last, R1), between(0, Last, C1),
    To is R1*N + C1 + 1.

reach(N, Var, From, Next) :-
    findall(To, jump(N, From, To), [T|Ts]),
    foldl([X,D,D\/X]>>true, Ts, T, Domain),
    Var in Domain, Next is From+1.

main :-
    length(Vs, 36), foldl(reach(6), Vs, 1, _), circuit(Vs),
    label(Vs), print(Vs), nl.
