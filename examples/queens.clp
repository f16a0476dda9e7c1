% Queens on a chessboard, none attacking another. The Nth variable is the row of
% the queen in column N. ff labels first the queen that has fewest rows left.

queens(N, Rows) :-
    length(Rows, N),
    Rows ins 1..N,
    safe(Rows),
    labeling([ff], Rows).

safe([]).
safe([Row|Rows]) :-
    foldl(no_attack(Row), Rows, 1, _),
    safe(Rows).

no_attack(Row, Other, Distance, Next) :-
    Row #\= Other,
    abs(Row - Other) #\= Distance,
    Next is Distance + 1.

?- queens(6, Rows).
?- once(queens(20, Rows)).
?- aggregate_all(count, queens(8, _), Count).
