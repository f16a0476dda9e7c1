% Pack the most valuable load of at most 15 kg, with several kinds of search.

load(Taken, Value) :-
    length(Taken, 6),
    Taken ins 0..1,
    scalar_product([12, 2, 1, 1, 4, 7], Taken, #=<, 15),
    scalar_product([4, 2, 2, 1, 10, 3], Taken, #=, Value).

% All the best loads and no others, while watching the search improve.
?- load(Taken, Value),
   labeling([max(Value), optimal, on_solution(format("found ~d~n", [Value])), down], Taken).

% For a hard problem, let the solver choose how, and take the best after 10 seconds.
?- load(_Taken, Value), labeling([auto, max(Value), time_limit(10, Status)], _Taken).

% maximize/2 works around any goal, such as a choice between two constraints.
?- load(Taken, Value),
   Taken = [Tent, _, _, _, Camera, _],
   maximize(( ( Tent #= 1 ; Camera #= 0 ), label(Taken) ), Value).
