% Minesweeper. A number counts the mines around its cell, which has none itself.

mines(Clues, Mine) :-
    array(Clues, [Rows, Columns]),
    array(Mine, [Rows, Columns], 0..1),
    all([( Mine[I,J] = 0, sum([Mine[A,B] || A in I-1..I+1, B in J-1..J+1, A in Rows, B in Columns]) #= N )
        || I in Rows, J in Columns, N = Clues[I,J], integer(N)]),
    optimize(Mine).

clues([[_,_,2,_,3,_],
       [2,_,_,_,_,_],
       [_,_,2,4,_,3],
       [1,_,3,4,_,_],
       [_,_,_,_,_,3],
       [_,3,_,3,_,_]]).

:- forall(( clues(Clues), mines(Clues, Mine) ), maplist(writeln, Mine[*,*])).
