% The shortest round trip through six towns. Next says which town follows each.

distances([[ 0, 12, 29, 22, 13, 24],
           [12,  0, 19,  3, 25,  6],
           [29, 19,  0, 21, 23, 28],
           [22,  3, 21,  0,  4,  5],
           [13, 25, 23,  4,  0, 16],
           [24,  6, 28,  5, 16,  0]]).

tour(Next, Length) :-
    distances(Distance),
    length(Next, 6),
    circuit(Next),
    Length #= sum([Distance[Town,Next[Town]] || Town in 1..6]),
    labeling([min(Length), optimal], Next).

?- tour(Next, Length).
