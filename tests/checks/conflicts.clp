% The conflicts that why/2 finds.

why_finds_a_conflict_that_takes_labeling :-
    Vs = [A,_,_],
    why(( Vs ins 1..2, D in 1..5, D #> A, all_different(Vs), label([D|Vs]) ), Found),
    Found == [Vs ins 1..2, all_different(Vs)].

why_finds_a_conflict_that_takes_a_search_over_reals :-
    why(( [X,Y]::real(0, 9), {Y >= 1}, {X*X-X+1 =< 0.5}, solve([X,Y]) ), Found),
    last(Found, {_ =< 0.5}),
    \+ member({_ >= 1}, Found).

why_searches_where_the_goal_does_not :-
    forall(member(Goal, [ ( [A,B,C] ins 1..2, all_different([A,B,C]) ),
                          ( [A,B,C] ins [red,green], all_different([A,B,C]) ),
                          ( sat(A+B+C), dif(A, B), dif(B, C), dif(A, C) ),
                          ( A::real(0, 9), {A*A-A+1 =< 0.7} ),
                          ( A+B #> 2*C, 2*C #> 3*D, 3*D #> B+A )
                        ]),
           why(Goal, [_|_])).

why_looks_past_an_answer_that_has_no_solution :-
    Goal = ( member(Most, [2,3]), length(Vs, 3), Vs ins 1..Most, all_different(Vs) ),
    \+ why(Goal, _),
    with_output_to(string(_), why(Goal)),
    Most == 3.

clpfd:run_propagator(above(X, Y), _) :-
    fd_inf(Y, Least),
    X #> Least.

clpfd:dispatch_global(large(X), Memory, Memory, [X in 5..9]).

why_sees_a_propagator_of_the_program :-
    why(( [X,Y] ins 1..3,
          make_propagator(above(X, Y), Propagator),
          init_propagator(Y, Propagator),
          trigger_once(Propagator),
          X #< Y
        ),
        Found),
    memberchk(init_propagator(_, _), Found).

% Twelve chains of ten tasks. The fifth chain alone is too long for the deadline.
why_shrinks_the_conflict_of_a_large_project :-
    why(project(69), Found),
    length(Found, Count),
    Count =< 12,
    \+ maplist(call, Found).

project(Deadline) :-
    numlist(1, 12, Numbers),
    maplist(task_chain(Deadline), Numbers, Chains),
    append(Chains, Tasks),
    resource(Tasks, 9).

task_chain(Deadline, Number, Tasks) :-
    ( Number =:= 5 -> Duration = 7 ; Duration is 1 + Number mod 3 ),
    length(Starts, 10),
    Starts ins 0..1000,
    foldl(task_after(Duration), Starts, Tasks, 0, End),
    End #=< Deadline.

task_after(Duration, Start, task(Start,Duration,_,2,1), Earliest, Start+Duration) :-
    Start #>= Earliest.

why_finds_each_kind_of_constraint_in_a_conflict :-
    forall(refuted([X,Y,Z], Constraint),
           (   Domains = ( [X,Y,Z] ins 0..1 ),
               why(( Domains, Constraint ), Found),
               last(Found, Last),
               \+ Last \= Constraint,
               \+ why(( Domains, label([X,Y,Z]) ), _)
           ->  true
           ;   throw(missed(Constraint))
           )).

is_untested(Name, Arity) :-
    functor(Constraint, Name, Arity),
    '$role'(Constraint, constraint),
    \+ refuted(_, Constraint),
    \+ memberchk(Name, [init_propagator, trigger_once]).

% A constraint that has no solution where its three variables are 0 or 1.
refuted([X,Y,Z], Constraint) :-
    Vs = [X,Y,Z],
    Tasks = [task(X,3,_,1,1), task(Y,3,_,1,1)],
    Nodes = [source(a), sink(b)],
    Arcs = [arc(a,2,b), arc(b,2,b)],
    Rectangles = [r(X,3,0,1), r(Y,3,0,1)],
    Dag = [node(0, A, [(2..3)])],
    member(Constraint,
           [ X in 2..3, Vs ins 2..3, X in_set 2..3, X::integer(2, 3), {X >= 2}, dif(X, X), sat(X * ~X),
             X #= 2, X #\= X, X #< 0, X #=< -1, X #> 1, X #>= 2,
             #\ (X #< 2), X #/\ 0, (X #> 1) #\/ 0, X #\ X, any([X #> 1]), 1 #==> (X #> 1), (X #> 1) #<== 1, 1 #<==> (X #> 1),
             sum(Vs, #>, 3), scalar_product([1,1,1], Vs, #>, 3), all_different(Vs), all_distinct(Vs),
             element(X, [5,6], Y), tuples_in([[X,Y]], [[2,2]]), global_cardinality(Vs, [0-1,1-1]),
             global_cardinality(Vs, [0-1,1-1], []), circuit(Vs), subcircuit(Vs), resource(Tasks, 1),
             cumulative(Tasks), cumulative(Tasks, [limit(1)]), serialized([X,Y], [3,3]), disjoint2(Rectangles),
             lex_chain([[2],[X]]), nvalue(3, Vs), inverse(Vs, Vs), chain(Vs, #<), zcompare(>, X, 1),
             regular(Vs, 1, 2, [[0,1]], 1, [1]), automaton(Vs, Nodes, Arcs),
             automaton(Vs, _, Vs, Nodes, Arcs, [], [], []),
             dif(X, X, true), #=(X, 2, true), #\=(X, X, true), #<(X, 0, true), #=<(X, -1, true),
             #>(X, 1, true), #>=(X, 2, true), clpz_t(X #> 1, true),
             fd_global(large(X), none, [dom(X)]),
             local_minima((X-5)**2), local_maxima(-((X-5)**2)),
             local_minima((X-5)**2, {X >= 2}), local_maxima(-((X-5)**2), {X >= 2}),
             taylor_contractor({X == 2}, _), taylor_merged_contractor({X == 2}, _),
             taylor_solve({X == 2}), taylor_solve({X == 2}, 3),
             % GNU Prolog
             fd_domain(X, 2, 3), fd_domain(X, [2,3]), fd_domain_bool(2), fd_use_vector(-1),
             X #=# 2, X #\=# X, X #<# 0, X #=<# -1, X #># 1, X #>=# 2,
             X ## X, X #\<=> X, X #\==> X, 1 #\/\ (X #< 2), 1 #\\/ X,
             fd_reified_in(X, 2, 3, 1), fd_cardinality([X #> 1], 1), fd_cardinality(1, [X #> 1], 1),
             fd_at_least_one([X #> 1]), fd_at_most_one([X #< 2, Y #< 2]), fd_only_one([X #> 1]),
             fd_all_different(Vs), fd_element(X, [5,6], Y), fd_element_var(X, [5,6], Y),
             fd_atmost(0, [X,1], 1), fd_atleast(1, Vs, 2), fd_exactly(1, Vs, 2),
             fd_relation([[2,2]], [X,Y]), fd_relationc([[2],[2]], [X,Y]), fd_prime(X), fd_not_prime(2),
             % SICStus Prolog
             domain(Vs, 2, 3), 1 #=> (X #> 1), 1 #<=> (X #> 1), smt(X #> 1), count(2, Vs, #=, 1),
             minimum(2, Vs), maximum(2, Vs), minimum_arg([2,X], 1), maximum_arg([2,X], 2),
             table([[X,Y]], [[2,2]]), table([[X,Y]], [[2,2]], []), relation(X, [2-(2..3)], Y),
             case(f(A), [f(X)], Dag), case(f(A), [f(X)], Dag, []),
             all_different(Vs, []), all_distinct(Vs, []), scalar_product([1,1,1], Vs, #>, 3, []),
             automaton(Vs, _, Vs, Nodes, Arcs, [], [], [], []), scalar_product_reif([1,1,1], Vs, #>, 3, 1),
             all_equal([X,2]), all_different_except_0([X,1,1]), all_distinct_except_0([X,1,1]),
             symmetric_all_different(Vs), symmetric_all_distinct(Vs), assignment(Vs, Vs), assignment(Vs, Vs, []),
             circuit(Vs, Vs), sorting([X,Y], [1,2], [2,3]), lex_chain([[X],[Y],[Z]], [op(#<)]),
             value_precede_chain([5,0,1], Vs), seq_precede_chain([X,3]), bin_packing([item(X,3)], [bin(1,2)]),
             bool_and([X,0], 1), bool_or([X,1], 0), bool_xor([X,X], 1), bool_channel([1,1], X, #=, 0),
             cumulatives(Tasks, [machine(1,3)]), cumulatives(Tasks, [machine(1,1)], [bound(upper)]),
             disjoint1([l(X,3), l(Y,3)]), disjoint1([l(X,3), l(Y,3)], []), disjoint2(Rectangles, []),
             diffn([[X-3], [Y-3]]), diffn([[X-3], [Y-3]], [])
           ]).
