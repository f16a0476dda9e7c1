:- module(counting, [how_many/2, tally/2]).
:- meta_predicate how_many(1, -).

helper(counting).
how_many(Test, N) :- aggregate_all(count, call(Test, _), N).
tally(Items, Counts) :- msort(Items, Sorted), clumped(Sorted, Counts).
