% Integers and reals in one model: two pairs of gears, with 12 to 30 teeth each,
% that slow a motor down by a factor within 0.0001 of pi.

gears([A, B, C, D], Ratio) :-
    [A, B, C, D] ins 12..30,
    A #=< C,
    B #=< D,
    {Ratio == (B*D) / (A*C), abs(Ratio - pi) =< 0.0001},
    label([A, B, C, D]).

?- gears(Teeth, Ratio).
