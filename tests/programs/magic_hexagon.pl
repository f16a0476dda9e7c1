% The magic hexagon of order 3, up to symmetry.
:- use_module(library(clpfd)).

main :-
    Vs = [A,B,C,D,E,F,G,H,I,J,K,L,M,N,O,P,Q,R,S],
    Vs ins 1..19, all_different(Vs),
    maplist([Line]>>sum(Line, #=, 38),
            [[A,B,C],[D,E,F,G],[H,I,J,K,L],[M,N,O,P],[Q,R,S],
             [A,D,H],[B,E,I,M],[C,F,J,N,Q],[G,K,O,R],[L,P,S],
             [C,G,L],[B,F,K,P],[A,E,J,O,S],[D,I,N,R],[H,M,Q]]),
    maplist(#<(A), [C,H,L,Q,S]), C #< H,
    labeling([ff], Vs),
    format("~t~w~6|~t~w~4+~t~w~4+~n~t~w~4|~t~w~4+~t~w~4+~t~w~4+~n", [A,B,C,D,E,F,G]),
    print(Vs), nl.
