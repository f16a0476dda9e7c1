% Sudoku: each row, column and block has the digits 1 to 9.

sudoku(Rows) :-
    append(Rows, Cells),
    Cells ins 1..9,
    transpose(Rows, Columns),
    blocks(Rows, Blocks),
    maplist(maplist(all_distinct), [Rows, Columns, Blocks]),
    labeling([ff], Cells).

blocks([], []).
blocks([A,B,C|Rows], Blocks) :-
    band(A, B, C, Blocks, Rest),
    blocks(Rows, Rest).

band([], [], [], Rest, Rest).
band([A,B,C|As], [D,E,F|Bs], [G,H,I|Cs], [[A,B,C,D,E,F,G,H,I]|Blocks], Rest) :-
    band(As, Bs, Cs, Blocks, Rest).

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
