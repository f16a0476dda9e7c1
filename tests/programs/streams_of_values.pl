% A producer and two consumers, joined by freeze/2 and when/2.
doubled(In, Out) :- freeze(In, ( In = [X|Xs] -> Y is 2*X, Out = [Y|Ys], doubled(Xs, Ys) ; Out = [] )).

printed(In) :- when(nonvar(In), ( In = [X|Xs] -> format("got ~w~n", [X]), printed(Xs) ; writeln(done) )).

produce(N, Max, Out) :-
    (   N > Max -> Out = []
    ;   format("put ~w~n", [N]), Out = [N|Rest], M is N+1, produce(M, Max, Rest)
    ).

main :- doubled(A, B), printed(B), produce(1, 3, A).
