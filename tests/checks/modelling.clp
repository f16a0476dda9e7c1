% Named and soft constraints, objectives, and plans.

person(P) :- member(P, [ann, bob, cy, di]).
need(D, S, 1) :- between(1, 28, D), between(1, 3, S).
wish(ann, 3, 0, 5).
wish(bob, 3, 0, 2).
wish(cy, 4, 3, 4).
wish(cy, 5, 1, 3).

roster(X) :-
    array(X, [[P || person(P)], 1..28], 0..3),
    all([count([X[P,D] #= S || person(P)]) #>= N || need(D, S, N)]),
    all([X[P,D] #= 3 #==> X[P,D+1] #\= 1 || person(P), D in 1..27]),
    all([soft(wish(P,D), X[P,D] #= S, Cost) || wish(P, D, S, Cost)]),
    optimize(X, [time_limit(10)]).

the_roster_refuses_the_cheaper_wishes :-
    roster(X),
    ground(X),
    forall(between(1, 28, D), subset([1,2,3], X[*,D])),
    forall(person(P), \+ nextto(3, 1, X[P,*])),
    check_plan(roster(X), [wish(bob,3)-2, wish(cy,5)-3], 5).

without_an_objective_each_solution_comes_once :-
    findall(X, ( [X,Hidden] ins 1..4, Hidden #> X, optimize(f(X, _)) ), Xs),
    msort(Xs, [1,2,3]),
    \+ ( [Y,A,B,C] ins 1..2, all_different([A,B,C]), Y #=< A, optimize(Y) ),
    findall(Colour-Status, ( Colour in [red,green], optimize(Colour, [status(Status)]) ), Pairs),
    msort(Pairs, [green-satisfied, red-satisfied]),
    catch(( Z #> 0, optimize(Z), fail ), error(instantiation_error, _), true).

objectives_count_in_their_order :-
    Model = ( [X,Y] ins 0..5, X+Y #=< 7, soft(small, X #< 4, 10) ),
    \+ \+ ( Model, optimize(X-Y, [maximize(X), maximize(Y), status(optimal)]), X-Y == 3-4 ),
    \+ \+ ( Model, optimize(X-Y, [maximize(Y), maximize(X), broken([])]), X-Y == 2-5 ),
    \+ \+ ( Model, optimize(X-Y, [cost(C), maximize(X), minimize(C-Y), broken(B)]), X-Y-C-B == 5-2-10-[small] ),
    \+ \+ ( Model, Short #= 5-X, soft(full, X #= 5, 20*Short), optimize(X, [cost(10)]), X == 5 ),
    \+ \+ ( R::real(0, 4), {V == R*(4-R)}, optimize(R, [maximize(V)]), midpoint(R, Two), abs(Two-2) < 0.01 ).

replanning_changes_as_little_as_it_can :-
    array(Old, [[bob,ann,eve]]), Old[*] = [2,3,1],
    array(X, [[ann,bob,cy]], 1..4), all_different(X), X[bob] #\= 2, X[cy] #\= 4,
    \+ \+ ( optimize(X, [near(Old), changes(N)]), N-X[ann] == 1-3 ),
    \+ \+ ( optimize(X, [near(Old), changes(N), minimize(X[ann] + 3*N)]), X[ann] == 3 ),
    \+ \+ ( optimize(X, [near(Old), minimize(X[ann])]), X[ann] == 1 ),
    optimize(X, [near([4,_,1]), changes(0)]).

apart(X, Y) :-
    abs(X-Y) #> 1.

% Constraints of each kind: formulas, globals, conjunctions and predicates of the program.
random_rule(Vs, Number, rule(Number, Goal, Cost)) :-
    random_permutation(Vs, [X,Y,Z|_]),
    random_between(1, 3, K),
    random_between(1, 5, Cost),
    random_member(Goal, [ X #< Y, X+Y #= K+Z, X = K, X in K..K, all_different([X,Y,Z]), all_different(Vs),
                          sum([X,Y], #>=, 5), apart(X, Y), circuit([X,Y,Z]), ( X #> 1, apart(Y, Z) ),
                          element(X, [Y,2,1], Z), serialized([X,Y,Z], [2,1,K]), all([X #= Y, apart(X, Z)])
                        ]).

random_model(Seed, Vs, Rules) :-
    set_random(seed(Seed)),
    length(Vs, 4),
    numlist(1, 5, Numbers),
    maplist(random_rule(Vs), Numbers, Rules).

penalty(Rules, Cost) :-
    aggregate_all(sum(C), ( member(rule(_, Goal, C), Rules), \+ Goal ), Cost).

least_penalty(Vs, Rules, Least) :-
    aggregate_all(min(Cost), ( maplist(between(1, 3), Vs), penalty(Rules, Cost) ), Least).

soft_constraints_and_relax_agree_with_brute_force :-
    forall(( between(1, 120, Seed), random_model(Seed, Vs, Rules), least_penalty(Vs, Rules, Least) ),
           ( Vs ins 1..3,
             assertion(( all([soft(N, G, C) || rule(N, G, C) in Rules]),
                         optimize(Vs, [cost(Cost), broken(Broken)]),
                         Cost == Least,
                         Broken == [N || rule(N, G, _) in Rules, \+ G] )),
             forall(member(Search, [label(Vs), optimize(Vs)]),
                    assertion(( relax(( all([named(N, G, C) || rule(N, G, C) in Rules]), Search ), Names, Least),
                                ground(Vs),
                                Names == [N || rule(N, G, _) in Rules, \+ G] )))
           )).

relax_gives_up_a_name_as_a_whole :-
    X in 1..9,
    relax(named(a, X #> 3), []),
    \+ \+ relax(( named(low, X #< 6), named(low, X #< 5), named(high, X #> 6), named(seven, X #= 7) ), [low], 1),
    \+ relax(( named(a, X #> 4), X #> 9 ), _).

shifts(X) :-
    array(X, [[ann,bob], 1..2], 0..1),
    all([named(cover(D), sum(X[*,D]) #>= 1) || D in 1..2]),
    named(leave(ann,2), X[ann,2] #= 0),
    all([soft(rest(P), sum(X[P,*]) #< 2, 3) || P in [ann,bob]]),
    optimize(X).

plan(Rows, Plan) :-
    array(Plan, [[bob,ann], 2]),
    Plan[*,*] = Rows.

a_plan_is_checked_in_full_or_in_part :-
    plan([[0,0], [1,1]], Full), check_plan(shifts(Full), [leave(ann,2)-hard, rest(ann)-3], 3),
    plan([[_,_], [0,_]], Part), check_plan(shifts(Part), [rest(bob)-3], 3), Part[bob,*] == [1,1],
    plan([[0,_], [0,_]], Short), check_plan(shifts(Short), [cover(1)-hard], 0),
    plan([[7,_], [_,_]], Wrong), \+ check_plan(shifts(Wrong), _, _).

the_pareto_front_agrees_with_brute_force :-
    forall(between(1, 20, Seed),
           ( set_random(seed(Seed)),
             [Ws, Gs] = [[W || _ in 1..6, random_between(1, 9, W)] || _ in 1..2],
             array(X, 6, 0..1),
             scalar_product(Ws, X, #=, Weight),
             scalar_product(Gs, X, #=, Gain),
             setof(Weight-Gain, X^label(X), Points),
             Front = [W-G || W-G in Points, \+ ( W1-G1 in Points, W1 =< W, G1 >= G, W1-G1 \== W-G )],
             findall(Weight-Gain, pareto(X, [minimize(Weight), maximize(Gain)]), Front)
           )).
