% A left-recursive grammar, made to work by tabling.
:- use_module(library(dcg/basics)).
:- table sum//1, product//1.

sum(A+B) --> sum(A), token(`+`), product(B).
sum(A-B) --> sum(A), token(`-`), product(B).
sum(A) --> product(A).
product(A*B) --> product(A), token(`*`), factor(B).
product(A) --> factor(A).
factor(N) --> blanks, digits([D|Ds]), { number_codes(N, [D|Ds]) }.
factor(A) --> token(`(`), sum(A), token(`)`).

token(Codes) --> blanks, Codes.

main :-
    forall(member(Text, ["1 - 2 - 3", "2*(3 + 4)*5", "7 +"]),
           (   string_codes(Text, Codes), phrase(sum(Tree), Codes)
           ->  Value is Tree, format("~q = ~w~n", [Tree, Value])
           ;   format("cannot read ~q~n", [Text])
           )).

:- initialization(main).
