% Three jobs go through three machines, each in its own order. A machine does one
% step at a time. Find the earliest finish.

job(doors,   [saw-3, sand-2, paint-2]).
job(shelves, [saw-2, paint-1, sand-4]).
job(table,   [sand-4, paint-3]).

schedule(Steps, Finish) :-
    findall(Job-Route, job(Job, Route), Jobs),
    Finish in 0..50,
    foldl(job_steps(Finish), Jobs, Steps, []),
    maplist(one_at_a_time(Steps), [saw, sand, paint]),
    term_variables(Steps, Starts),
    Starts ins 0..50,
    labeling([min(Finish)], [Finish|Starts]).

job_steps(Finish, Job-Route) -->
    route(Route, Job, 0, Finish).

route([], _, Ready, Finish) -->
    { Ready #=< Finish }.
route([Machine-Time|Route], Job, Ready, Finish) -->
    { Start #>= Ready },
    [step(Job, Machine, Start, Time)],
    route(Route, Job, Start + Time, Finish).

one_at_a_time(Steps, Machine) :-
    convlist(step_on(Machine), Steps, Pairs),
    pairs_keys_values(Pairs, Starts, Times),
    serialized(Starts, Times).

step_on(Machine, step(_, Machine, Start, Time), Start-Time).

:- once(schedule(Steps, Finish)),
   forall(member(step(Job, Machine, Start, Time), Steps),
          format("~w~t~10|~w~t~17|~d to ~d~n", [Job, Machine, Start, Start + Time])),
   format("All is done at ~d.~n", [Finish]).
