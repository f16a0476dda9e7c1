% Queens on a chessboard, none attacking another. Rows[I] is the row of the queen
% in column I. ff labels first the queen that has fewest rows left.

queens(N, Rows) :-
    length(Rows, N),
    Rows ins 1..N,
    all_different(Rows),
    all([abs(Rows[I] - Rows[J]) #\= J - I || I in 1..N, J in I+1..N]),
    labeling([ff], Rows).

?- queens(6, Rows).
?- once(queens(20, Rows)).
?- aggregate_all(count, queens(8, _), Count).
