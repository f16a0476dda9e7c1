% Langford's pairs, through element/3.
:- use_module(library(clpfd)).

pair(Sequence, K, First) :- Second #= First+K+1, element(First, Sequence, K), element(Second, Sequence, K).

langford(N, Sequence) :-
    Length is 2*N, length(Sequence, Length), Sequence ins 1..N,
    numlist(1, N, Ks), maplist(pair(Sequence), Ks, Firsts), label(Firsts).

main :-
    forall(langford(4, S), writeln(S)),
    aggregate_all(count, langford(7, _), Count), writeln(Count).
