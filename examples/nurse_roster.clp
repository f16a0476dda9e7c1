% Four nurses, a week, and shifts 0 (off), 1 (day) and 2 (night).
:- use_module(library(clpfd)).

rests(Row) :-
    automaton(Row, [source(ok), sink(ok), sink(n1), sink(n2)],
              [arc(ok,0,ok), arc(ok,1,ok), arc(ok,2,n1), arc(n1,2,n2), arc(n1,0,ok), arc(n2,0,ok)]),
    Off in 1..2, Nights in 1..2,
    global_cardinality(Row, [0-Off, 1-_, 2-Nights]).

covered(Day) :- global_cardinality(Day, [0-1, 1-2, 2-1]).

main :-
    length(Rows, 4), maplist([R]>>length(R, 7), Rows),
    append(Rows, Vs), Vs ins 0..2,
    maplist(rests, Rows), transpose(Rows, Days), maplist(covered, Days),
    lex_chain(Rows), label(Vs),
    forall(nth1(I, Rows, Row),
           ( format("nurse ~d:", [I]), forall(member(S, Row), ( sub_atom('-DN', S, 1, _, C), format(" ~w", [C]) )), nl )).

:- initialization(main).
