% What can be known without search.

% A cycle of differences fails at once, although no domain is bounded.
?- \+ ( _X #< _Y, _Y #< _Z, _Z #< _X ).

% So does an equation whose coefficients share a factor that its constant lacks.
?- \+ 6*_X + 9*_Y #= 100.

% Propagation leaves over 12 bits to decide here. Shaving the bounds leaves none.
?- [X,Y] ins 0..100, X + Y #= 100, X - Y #= 20,
   uncertainty([X,Y], _Bits), Before is round(_Bits),
   shave([X,Y]).

% Other orders of search: from the middle out, and the most constrained variable first.
?- findall(_X, ( _X in 1..5, labeling([middle], [_X]) ), Order).
?- [A,B,C] ins 1..3, C #\= A, C #\= B, once(labeling([most_constrained], [A,B,C])).

% Restarts lose no solution and repeat none.
?- length(_Xs, 7), _Xs ins 1..7, all_different(_Xs),
   aggregate_all(count, labeling([dom_wdeg, restarts(luby)], _Xs), Count).
