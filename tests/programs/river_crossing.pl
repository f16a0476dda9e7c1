% The wolf, the goat and the cabbage, by iterative deepening.
opposite(left, right).  opposite(right, left).

move(s(F,W,G,C), alone, s(O,W,G,C)) :- opposite(F, O).
move(s(F,F,G,C), wolf, s(O,O,G,C)) :- opposite(F, O).
move(s(F,W,F,C), goat, s(O,W,O,C)) :- opposite(F, O).
move(s(F,W,G,F), cabbage, s(O,W,G,O)) :- opposite(F, O).

safe(s(F,W,G,C)) :- ( F == G -> true ; dif(G, W), dif(G, C) ).

step(Move, State, Next) :- move(State, Move, Next), safe(Next).

main :-
    Start = s(left,left,left,left), Goal = s(right,right,right,right),
    length(Plan, N), foldl(step, Plan, Start, Goal), !,
    length(Any, N), forall(foldl(step, Any, Start, Goal), portray_clause(plan(Any))).
