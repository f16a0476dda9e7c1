% The fewest bins of size 10.
:- use_module(library(clpfd)).

load(Sizes, Bins, Bin, Load) :-
    maplist(in_bin(Bin), Bins, Flags),
    scalar_product(Sizes, Flags, #=, Load), Load #=< 10.

in_bin(Bin, Var, Flag) :- Flag #<==> Var #= Bin.

main :-
    Sizes = [7,6,5,4,3,3,2,2,1], same_length(Sizes, Bins),
    between(1, inf, N), Bins ins 1..N, numlist(1, N, Ids),
    maplist(load(Sizes, Bins), Ids, Loads), sum_list(Sizes, Total), sum(Loads, #=, Total),
    label(Bins), !,
    pairs_keys_values(Pairs, Bins, Sizes), keysort(Pairs, Sorted), group_pairs_by_key(Sorted, Groups),
    format("~d bins: ~w~n", [N, Groups]).
