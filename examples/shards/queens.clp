% A search that is ready to be spread over machines: it passes the flag shard to its labeling.

queens(N, Qs) :-
    length(Qs, N),
    Qs ins 1..N,
    safe(Qs),
    current_prolog_flag(shard, K/Parts),
    labeling([ff, shard(K, Parts)], Qs).

safe([]).
safe([Q|Qs]) :-
    foldl(apart(Q), Qs, 1, _),
    safe(Qs).

apart(Q, R, Distance, Next) :-
    Q #\= R,
    abs(Q - R) #\= Distance,
    Next is Distance + 1.
