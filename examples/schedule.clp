% Three jobs go through three machines, each in its own order. A machine does one
% step at a time. Find the earliest finish.

job(doors,   [saw-3, sand-2, paint-2]).
job(shelves, [saw-2, paint-1, sand-4]).
job(table,   [sand-4, paint-3]).

step(Job, Machine, Time) :-
    job(Job, Route),
    member(Machine-Time, Route).

schedule(Start, Finish) :-
    array(Start, [[J-M || step(J, M, _)]], 0..50),
    all([Start[J-M] + T #=< Start[J-Next] || job(J, Route), nextto(M-T, Next-_, Route)]),
    all([serialized([Start[J-M] || step(J, M, _)], [T || step(_, M, T)]) || M in [saw, sand, paint]]),
    Finish #= max([Start[J-M] + T || step(J, M, T)]),
    labeling([min(Finish)], Start).

:- once(schedule(Start, Finish)),
   forall(step(Job, Machine, Time),
          format("~w~t~10|~w~t~17|~d to ~d~n", [Job, Machine, Start[Job-Machine], Start[Job-Machine] + Time])),
   format("All is done at ~d.~n", [Finish]).
