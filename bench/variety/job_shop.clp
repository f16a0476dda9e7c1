% Proves the shortest makespan of a job shop. Each job_shop_N.clp has the data of one.

main :-
    machines(Machines), durations(Durations), End in 0..5000,
    maplist(job(End), Durations, Starts),
    maplist(append, [Machines, Starts, Durations], [AllMachines, AllStarts, AllDurations]),
    pairs_keys_values(Tasks, AllStarts, AllDurations), pairs_keys_values(Placed, AllMachines, Tasks),
    keysort(Placed, Sorted), group_pairs_by_key(Sorted, Queues), maplist(machine, Queues),
    once(labeling([auto, min(End)], [End|AllStarts])),
    write(End), nl.

job(End, Durations, Starts) :- foldl(step, Durations, Starts, 0, Done), Done #=< End.

step(Duration, Start, Ready, Start + Duration) :- Start #>= Ready.

machine(_-Tasks) :- pairs_keys_values(Tasks, Starts, Durations), serialized(Starts, Durations).
