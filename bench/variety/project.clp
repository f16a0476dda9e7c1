% Ten tasks share a resource of 8 units: the earliest end.
:- use_module(library(clpfd)).

main :-
    durations(Durations), usages(Usages), End in 0..60,
    maplist(task(End), Durations, Usages, Starts, Tasks), cumulative(Tasks, [limit(8)]),
    once(labeling([ff, bisect, min(End)], [End|Starts])),
    write(End), nl.

task(End, Duration, Usage, Start, task(Start, Duration, _, Usage, _)) :- Start #>= 0, Start + Duration #=< End.

% data
durations([6,8,3,6,9,9,9,5,3,8]).
usages([4,1,4,5,2,3,3,5,1,3]).
% end
