% Searches that plain branch and bound would not finish, and the constraints of planners.

% Eleven tasks of 7 on three machines take 28.
machines(End, Starts) :-
    length(Starts, 11),
    Starts ins 0..1000,
    maplist([Start, task(Start, 7, _, 1, _)]>>true, Starts, Tasks),
    cumulative(Tasks, [limit(3)]),
    foldl([Start, Before, After]>>(After #= max(Start+7, Before)), Starts, 0, End).

% The cheapest assignment pairs the numbers in opposite orders.
assignment_cost(Size, Vars, Total) :-
    numlist(1, Size, Rows),
    same_length(Rows, Vars),
    all_different(Vars),
    maplist(row_cost(Rows), Rows, Vars, Costs),
    sum(Costs, #=, Total).

row_cost(Columns, Row, Var, Cost) :-
    findall(Product, ( member(Column, Columns), Product is Row*Column ), Products),
    element(Var, Products, Cost).

a_wide_objective_is_optimised_without_auto :-
    [X, Y] ins 0..100000000,
    X+Y #=< 100000000,
    once(labeling([max(X+2*Y)], [X, Y])),
    X-Y == 0-100000000.

the_bound_of_an_optimum_is_the_optimum :-
    assignment_cost(16, Vars, Total),
    once(labeling([auto, min(Total), bound(Bound)], Vars)),
    Total-Bound == 816-816.

a_gap_ends_the_search_early :-
    machines(End, Starts),
    findall(End-Bound-Status,
            labeling([auto, min(End), gap(0.9), bound(Bound), time_limit(100, Status)], Starts),
            [Found-Proved-gap]),
    Proved =< 28,
    between(28, 1000, Found),
    Found-Proved =< 0.9*Found.

a_search_by_steps_gives_its_bound_too :-
    X in 1..5,
    freeze(X, X > 2),
    findall(X-Bound, labeling([min(X), bound(Bound)], [X]), [3-3, 4-3, 5-3]).

a_bound_needs_an_objective :-
    catch(labeling([bound(_)], []), error(domain_error(consistent_labeling_options, _), _), Caught = true),
    Caught == true.

% The conflict is among the last variables, so plain search would try all 10^20 others first.
leftmost_skips_what_has_no_solution :-
    length(Free, 20),
    Free ins 0..9,
    length(Pigeons, 4),
    Pigeons ins 1..4,
    all_different(Pigeons),
    Switch in 0..1,
    maplist(squeezed(Switch), Pigeons),
    append([[Switch], Free, Pigeons], Vars),
    once(label(Vars)),
    Switch-Pigeons == 1-[1, 2, 3, 4],
    sum(Free, #=, 0).

squeezed(Switch, Pigeon) :-
    Pigeon #=< 3+Switch.

optional_tasks_match_brute_force :-
    Vars = [A, B, Duration, Present, Capacity],
    Domains = ( [A, B] ins 0..3, Duration in 0..2, Present in 0..1, Capacity in 1..3 ),
    Tasks = [task(A, 2, _, 2, Present), task(B, Duration, _, 1, 1)],
    findall(Vars, ( Domains, resource(Tasks, Capacity), label(Vars) ), Found),
    findall(Vars, ( Domains, label(Vars), \+ is_overloaded(Tasks, Capacity) ), Found).

is_overloaded(Tasks, Capacity) :-
    between(0, 5, Time),
    aggregate_all(sum(Usage),
                  ( member(task(Start, Duration, _, Usage, 1), Tasks), Start =< Time, Time < Start+Duration ),
                  Load),
    Load > Capacity.

regular_accepts_the_words_of_its_automaton :-
    length(Word, 3),
    regular(Word, 2, 2, [[1, 2], [1, 0]], 1, [1]),
    findall(Word, label(Word), [[1, 1, 1], [1, 2, 1], [2, 1, 1]]).

why_finds_a_small_conflict_among_many_constraints :-
    length(Slots, 60),
    Slots = [A, B, C, D|_],
    Goal = ( Slots ins 1..3, near_ones_differ(Slots), A #\= D, label(Slots) ),
    why(Goal, Found),
    Found = [_|Differences],
    length(Differences, Count),
    between(6, 7, Count),
    term_variables(Differences, Vars),
    forall(member(Var, [A, B, C, D]), ( member(Other, Vars), Other == Var )).

near_ones_differ([_, _]).
near_ones_differ([A, B, C|Later]) :-
    A #\= B,
    A #\= C,
    near_ones_differ([B, C|Later]).

nodes_of_a_schedule(Nodes) :-
    statistics(nodes, Before),
    \+ \+ ( machines(End, Starts), once(labeling([auto, min(End)], Starts)), End == 28 ),
    statistics(nodes, After),
    Nodes is After-Before.

% Two variables with wide domains, which a search by steps would take value by value.
nodes_of_a_pair(Nodes) :-
    statistics(nodes, Before),
    \+ \+ ( [X,Y] ins 0..100000, 3*X+7*Y #=< 250001, once(labeling([auto, max(X+2*Y)], [X,Y])) ),
    statistics(nodes, After),
    Nodes is After-Before.

what_a_search_does_not_reach_does_not_change_it :-
    length(Others, 20000),
    forall(( member(Search, [nodes_of_a_schedule, nodes_of_a_pair]),
             member(Unrelated, [ clpq:{_+_ =< 3}, freeze(_, true), {_*_ == 2},
                                 ( Others ins 0..9, chain(Others, #=<) ) ]) ),
           ( call(Search, Nodes), Nodes > 0, call(Unrelated), call(Search, Nodes) )).

a_search_that_reaches_clpq_obeys_it :-
    Vars = [X,Y,_,_],
    Vars ins 0..3,
    clpq:{2*X+Y =< 2},
    findall(X-Y, label(Vars), Pairs),
    sort(Pairs, [0-0, 0-1, 0-2, 1-0]),
    aggregate_all(count, label(Vars), 64).

a_huge_circuit_is_posted_without_listing_its_arcs :-
    length(Nodes, 30000),
    circuit(Nodes),
    Nodes = [2, Second|_],
    fd_inf(Second, 1),
    \+ Second = 2.
