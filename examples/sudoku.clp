% Sudoku: each row, column and block has the digits 1 to 9.

sudoku(X) :-
    array(X, [9,9], 1..9),
    all([( all_distinct(X[I,*]), all_distinct(X[*,I]) ) || I in 1..9]),
    all([all_distinct(X[R..R+2,C..C+2]) || R in [1,4,7], C in [1,4,7]]),
    optimize(X).

puzzle([[5,3,_, _,7,_, _,_,_],
        [6,_,_, 1,9,5, _,_,_],
        [_,9,8, _,_,_, _,6,_],
        [8,_,_, _,6,_, _,_,3],
        [4,_,_, 8,_,3, _,_,1],
        [7,_,_, _,2,_, _,_,6],
        [_,6,_, _,_,_, 2,8,_],
        [_,_,_, 4,1,9, _,_,5],
        [_,_,_, _,8,_, _,7,9]]).

:- forall(( puzzle(Rows), sudoku(Rows) ), maplist(writeln, Rows)).
