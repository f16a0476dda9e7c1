% Cheapest paths over a grid, with a heap and an assoc.
:- use_module(library(heaps)).

cost(X-Y, C) :- between(0, 9, X), between(0, 9, Y), C is (X*7 + Y*13) mod 9 + 1.
neighbour(X-Y, A-B) :- member(DX-DY, [1-0, 0-1, -1-0, 0-(-1)]), A is X+DX, B is Y+DY.

search(Heap0, Seen0, Seen) :-
    get_from_heap(Heap0, D, Cell, Heap1), !,
    (   get_assoc(Cell, Seen0, _)
    ->  search(Heap1, Seen0, Seen)
    ;   put_assoc(Cell, Seen0, D, Seen1),
        findall(E-N, ( neighbour(Cell, N), cost(N, C), E is D+C ), Next),
        foldl([P-K,H0,H]>>add_to_heap(H0, P, K, H), Next, Heap1, Heap2),
        search(Heap2, Seen1, Seen)
    ).
search(_, Seen, Seen).

main :-
    singleton_heap(Heap, 0, 0-0), empty_assoc(None), search(Heap, None, Costs),
    get_assoc(9-9, Costs, Corner), assoc_to_values(Costs, All), sum_list(All, Sum),
    format("corner ~d, total ~d~n", [Corner, Sum]).
