% Domains need not be numbers. Colour the states of Australia's mainland so that
% neighbours differ.

colouring([WA, NT, SA, Q, NSW, V]) :-
    [WA, NT, SA, Q, NSW, V] ins [red, green, blue],
    maplist(dif(SA), [WA, NT, Q, NSW, V]),
    dif(WA, NT),
    dif(NT, Q),
    dif(Q, NSW),
    dif(NSW, V).

% Two choices decide all the rest.
?- States = [red, green|_], colouring(States).

?- X in [red, green, blue], dif(X, green).

?- aggregate_all(count, ( colouring(_States), label(_States) ), Count).
