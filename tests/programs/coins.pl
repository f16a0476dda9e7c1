% Ways to make change, best first.
:- use_module(library(clpfd)).

change(Amount, Counts) :- length(Counts, 4), Counts ins 0..sup, scalar_product([1,5,10,25], Counts, #=, Amount).

main :-
    change(63, Cs), maplist(fd_dom, Cs, Domains), print(Domains), nl,
    aggregate_all(count, label(Cs), Ways), writeln(Ways),
    sum(Cs, #=, Coins),
    forall(limit(4, labeling([min(Coins), down], Cs)), format("~w: ~d coins~n", [Cs, Coins])).
