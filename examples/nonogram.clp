% A nonogram, with one automaton a line.
:- use_module(library(clpfd)).

arcs([], State, State) --> [arc(State,0,State)].
arcs([Run|Runs], State, Last) -->
    [arc(State,0,State)], ones(Run, State, End),
    ( { Runs == [] } -> { Next = End } ; { Next is End+1 }, [arc(End,0,Next)] ),
    arcs(Runs, Next, Last).

ones(0, State, State) --> !.
ones(N, State, End) --> { Next is State+1, M is N-1 }, [arc(State,1,Next)], ones(M, Next, End).

line(Runs, Cells) :- phrase(arcs(Runs, 0, Last), Arcs), automaton(Cells, [source(0), sink(Last)], Arcs).

main :-
    Across = [[1,1],[5],[5],[3],[1]], Down = [[2],[4],[4],[4],[2]],
    same_length(Across, Rows), maplist(same_length(Down), Rows), transpose(Rows, Columns),
    maplist(line, Across, Rows), maplist(line, Down, Columns), maplist(label, Rows),
    forall(member(Row, Rows), ( maplist([B,C]>>nth0(B, ` #`, C), Row, Codes), format("|~s|~n", [Codes]) )).

:- initialization(main).
