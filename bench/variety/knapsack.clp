% A knapsack of 25 items with three limits: the greatest value.
:- use_module(library(clpfd)).

main :-
    values(Values), weights(Weights), limits(Limits),
    length(Values, Count), length(Taken, Count), Taken ins 0..1,
    maplist(within(Taken), Weights, Limits),
    scalar_product(Values, Taken, #=, Value),
    once(labeling([down, max(Value)], Taken)),
    write(Value), nl.

within(Taken, Weights, Limit) :- scalar_product(Weights, Taken, #=<, Limit).

% data
weights([[62,50,17,40,22,63,63,35,62,50,51,46,74,50,90,54,63,98,19,43,43,79,49,12,81],
    [68,72,23,47,97,85,98,99,94,61,37,70,12,66,98,55,24,56,23,35,86,57,49,95,27],
    [59,57,54,98,28,83,69,48,91,45,14,15,88,56,78,57,95,10,14,73,79,72,33,90,52]]).
limits([658,767,729]).
values([85,64,38,64,75,89,103,75,98,58,53,52,76,70,91,62,87,83,35,60,91,79,47,83,77]).
% end
