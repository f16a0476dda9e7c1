% A little solver made of attributed variables, in a module of its own.
:- use_module(parts/one_of).

main :-
    X one_of [a,b,c], Y one_of [b,c,d], X = Y,
    copy_term(X, v, Goals), print(Goals), nl,
    Z one_of [c,e], Z = X, writeln(X),
    ( W one_of [1,2], W = 3 -> writeln(wrong) ; writeln(refused) ).
