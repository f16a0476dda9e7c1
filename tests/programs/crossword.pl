% Word squares, with a table of words.
:- use_module(library(clpfd)).

main :-
    maplist(atom_codes, [bat, are, tea, ten, ate, bet, ear, tar, era, eat, tab, ape, pet], Words),
    length(Rows, 3), maplist(same_length(Rows), Rows), transpose(Rows, Columns),
    tuples_in(Rows, Words), tuples_in(Columns, Words), append(Rows, Letters),
    forall(limit(6, label(Letters)), format("~s ~s ~s~n", Rows)).
