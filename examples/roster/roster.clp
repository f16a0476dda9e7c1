% A week's roster for a ward, from CSV files to a CSV file and a picture:
%
%     tauten roster.clp -g "plan('requests.csv')"

shifts([early, late, night, off]).

read_ward(RequestFile) :-
    csv_read_facts('staff.csv',
                   staff(name:atom, grade:oneof([senior, junior]), most_shifts:integer, works_nights:boolean)),
    csv_read_facts('demand.csv', demand(day:atom, early:integer, late:integer, night:integer)),
    keys([People, Days, Shifts]),
    csv_read_facts(RequestFile,
                   request(name:oneof(People), day:oneof(Days), shift:oneof(Shifts), weight:optional(integer, must))).

keys([[P || staff(P, _, _, _)], [D || demand(D, _, _, _)], Shifts]) :-
    shifts(Shifts).

% On[P,D,S] is 1 if the person P has the shift S on the day D.
rules(On) :-
    keys([People, Days, Shifts]),
    array(On, [People, Days, Shifts], 0..1),
    all([named(one_duty(P,D), sum(On[P,D,*]) #= 1) || P in People, D in Days]),
    all([named(cover(D,S), sum(On[*,D,S]) #= N)
        || demand(D, Early, Late, Night), S-N in [early-Early, late-Late, night-Night]]),
    all([named(senior_on_early(D), any([On[P,D,early] || staff(P, senior, _, _)])) || D in Days]),
    all([named(workload(P), sum(On[P,*,early..night]) #=< Most) || staff(P, _, Most, _)]),
    all([named(nights(P), sum(On[P,*,night]) #=< Most)
        || staff(P, _, _, Works), Works-Most in [true-3, false-0]]),
    all([named(rest(P,D), [ On[P,D,night] + On[P,Next,early] + On[P,Next,late] #=< 1,
                            On[P,D,late] + On[P,Next,early] #=< 1 ])
        || P in People, nextto(D, Next, Days)]),
    all([named(request(P,D,S), On[P,D,S] #= 1) || request(P, D, S, must)]),
    all([soft(wish(P,D,S), On[P,D,S] #= 1, Weight) || request(P, D, S, Weight), Weight \== must]).

% A refused wish costs its weight, and each night of the person who has most costs 1.
plan(RequestFile) :-
    read_ward(RequestFile),
    (   rules(On),
        Cost #= Wishes + max([sum(On[P,*,night]) || staff(P, _, _, _)]),
        optimize(On, [minimize(Cost), cost(Wishes), broken(Refused), time_limit(20), status(Status)])
    ->  publish(On),
        format("Wrote roster.csv and roster.svg. The cost is ~d (~w).~n", [Cost, Status]),
        forall(member(wish(Name, Day, Shift), Refused), format("Refused: ~w, ~w, ~w~n", [Name, Day, Shift]))
    ;   writeln("This week cannot be staffed."),
        why(rules(_), Conflict),
        forall(member(named(request(Name, Day, Shift), _), Conflict),
               format("In conflict: ~w, ~w, ~w~n", [Name, Day, Shift])),
        fail
    ).

% Shows the rules that clash too, with their lines in this file.
why_not(RequestFile) :-
    read_ward(RequestFile),
    why(rules(_)).

publish(On) :-
    array(On, [People, Days, _]),
    array(Roster, [People, Days]),
    all([Roster[P,D] = S || P in People, D in Days, S in [early, late, night], On[P,D,S] =:= 1]),
    csv_write_array('roster.csv', Roster, [corner('Name')]),
    grid(Roster, 'roster.svg').
