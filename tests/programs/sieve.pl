% Primes by the dynamic database, and Goldbach pairs.
:- dynamic composite/1, prime/1.

sieve(Max) :-
    forall(between(2, Max, N),
           (   composite(N)
           ->  true
           ;   assertz(prime(N)), Top is Max // N,
               forall(( between(N, Top, K), M is N*K, \+ composite(M) ), assertz(composite(M)))
           )).

main :-
    sieve(2000), aggregate_all(count, prime(_), Count), aggregate_all(max(P), prime(P), Max),
    format("~d primes up to ~d~n", [Count, Max]),
    setof(A+B, ( prime(A), B is 100-A, A =< B, prime(B) ), Pairs), writeq(Pairs), nl,
    retractall(composite(_)), \+ composite(_).
