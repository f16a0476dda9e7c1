% Seeded random models, posted through the language and checked against brute force.
% print_models/1 also runs in SWI-Prolog.
:- use_module(library(clpfd)).

seed(Seed) :-
    State is Seed*7919+1,
    nb_setval(state, State).

below(Limit, Number) :-
    nb_getval(state, State),
    Next is (State*6364136223846793005+1442695040888963407) mod 2^64,
    nb_setval(state, Next),
    Number is (Next >> 33) mod Limit.

one_of(Items, Item) :-
    length(Items, Length),
    below(Length, Index),
    nth0(Index, Items, Item).

several(Count, Generator, Items) :-
    length(Items, Count),
    maplist(Generator, Items).

small(Number) :-
    below(9, Natural),
    Number is Natural-3.

domain(Var, Var in Domain) :-
    small(Low),
    below(6, Span),
    High is Low+Span,
    small(Extra),
    one_of([Low..High, Low..High\/Extra, -2..3], Domain).

expression(Vars, Depth, Expr) :-
    below(4, Kind),
    (   Depth > 0,
        Kind > 0
    ->  Deeper is Depth-1,
        several(2, expression(Vars, Deeper), [A, B]),
        one_of([A+B, A+B, A-B, A*B, A*B, A//B, A div B, A mod B, A rem B, min(A,B), max(A,B),
                abs(A), -A, A^2, A^3], Expr)
    ;   small(Number),
        one_of([Number|Vars], Expr)
    ).

formula(Vars, Depth, Formula) :-
    below(3, Kind),
    (   Depth > 0,
        Kind =:= 0
    ->  Deeper is Depth-1,
        several(2, formula(Vars, Deeper), [P, Q]),
        one_of([P #\/ Q, P #/\ Q, P #==> Q, P #<==> Q, P #\ Q, #\ P], Formula)
    ;   several(2, expression(Vars, 2), [A, B]),
        one_of([A #= B, A #\= B, A #\= B, A #< B, A #=< B, A #> B, A #>= B], Formula)
    ).

constraint(Vars, Constraint) :-
    several(3, one_of(Vars), [X, Y, Z]),
    several(4, several(2, small), Rows),
    formula(Vars, 2, F),
    one_of([F, F, F, F, F, F, F, F, all_different([X,Y]), all_distinct(Vars), sum([X,Y], #=<, Z),
            element(X, [Y,2,Z], Y), tuples_in([[X,Y]], Rows), lex_chain([[X,Y],[Y,Z]]),
            serialized([X,Y], [1,2]), dif(X, Y)], Constraint).

model(Seed, Vars, Domains, Constraints) :-
    seed(Seed),
    length(Vars, 3),
    maplist(domain, Vars, Domains),
    below(3, Extra),
    Count is Extra+1,
    several(Count, constraint(Vars), Constraints).

post(Goals) :-
    maplist(call, Goals).

solutions(Vars, Goals, Options, Solutions) :-
    findall(Vars, ( post(Goals), labeling(Options, Vars) ), Solutions).

% Where SWI-Prolog is wrong, brute force answers for it.
print_models(Count) :-
    forall(( between(1, Count, Seed), model(Seed, Vars, Domains, Constraints) ),
           ( append(Domains, Constraints, Goals),
             solutions(Vars, Goals, [], Found),
             brute_force(Vars, Goals, Solutions),
             (   ( Found == Solutions ; current_prolog_flag(tauten, true) )
             ->  print(Seed-Found)
             ;   format(user_error, "SWI-Prolog is wrong about ~q~n", [Goals]),
                 print(Seed-Solutions)
             ),
             nl
           )).

% The meaning of a ground constraint, by is/2 alone.
holds(X in Low..High) :- !, between(Low, High, X).
holds(X in Left\/Extra) :- !, ( holds(X in Left) ; X = Extra ).
holds(P #\/ Q) :- !, once(( holds(P) ; holds(Q) )).
holds(P #/\ Q) :- !, holds(P), holds(Q).
holds(P #==> Q) :- !, ( holds(P) -> holds(Q) ; true ).
holds(P #<==> Q) :- !, ( holds(P) -> holds(Q) ; \+ holds(Q) ).
holds(P #\ Q) :- !, \+ holds(P #<==> Q).
holds(#\ P) :- !, \+ holds(P).
holds(all_different(Xs)) :- !, is_set(Xs).
holds(all_distinct(Xs)) :- !, is_set(Xs).
holds(dif(X, Y)) :- !, X =\= Y.
holds(sum(Xs, #=<, Z)) :- !, sum_list(Xs, Sum), Sum =< Z.
holds(element(I, Xs, X)) :- !, I > 0, nth1(I, Xs, X).
holds(tuples_in([Row], Rows)) :- !, memberchk(Row, Rows).
holds(lex_chain([A, B])) :- !, A @=< B.
holds(serialized([X, Y], [D, E])) :- !, once(( X+D =< Y ; Y+E =< X )).
holds(Comparison) :-
    Comparison =.. [Name, A, B],
    memberchk(Name-Test, [(#=)-(=:=), (#\=)-(=\=), (#<)-(<), (#=<)-(=<), (#>)-(>), (#>=)-(>=)]),
    catch(call(Test, A, B), error(evaluation_error(_), _), fail).

brute_force(Vars, Goals, Solutions) :-
    findall(Vars, maplist(holds, Goals), Found),
    sort(Found, Solutions).

% Calls Check with the variables, goals and true solutions of each model.
for_models(Count, Check) :-
    forall(( between(1, Count, Seed), model(Seed, Vars, Domains, Constraints) ),
           ( append(Domains, Constraints, Goals),
             brute_force(Vars, Goals, Solutions),
             (   call(Check, Vars, Goals, Solutions)
             ->  true
             ;   format("~w fails for the model ~d: ~q~n", [Check, Seed, Goals]),
                 fail
             )
           )).

in_any_order(Vars, Goals, Solutions) :-
    solutions(Vars, Goals, [], Solutions),
    reverse(Goals, Reversed),
    solutions(Vars, Reversed, [], Solutions).

with_aliases([X, Y, Z], Goals, Solutions) :-
    findall([A, A, C], member([A, A, C], Solutions), Equal),
    append(Goals, [X = Y], Later),
    solutions([X, Y, Z], Later, [], Equal),
    solutions([X, Y, Z], [X = Y|Goals], [], Equal).

% In a clause, a comparison of known values goes round the solver.
with_known_values(Vars, _, _) :-
    several(2, expression(Vars, 2), [A, B]),
    one_of([A #= B, A #\= B, A #< B, A #=< B, A #> B, A #>= B], Comparison),
    one_of([Result #= A, A #= Result, ( Fresh #= A, Result = Fresh )], Equation),
    retractall(compiled(_, _, _)),
    assertz(( compiled(test, Vars, _) :- Comparison )),
    assertz(( compiled(value, Vars, Result) :- Equation )),
    forall(maplist([Var]>>member(Var, [-2, 0, 3, 100000000000000000000]), Vars),
           ( ( holds(Comparison) -> compiled(test, Vars, _) ; \+ compiled(test, Vars, _) ),
             findall(Value, catch(Value is A, error(evaluation_error(_), _), fail), Values),
             findall(Value, compiled(value, Vars, Value), Values),
             forall(member(Value, Values),
                    ( compiled(value, Vars, Value), \+ ( Other #> Value, compiled(value, Vars, Other) ) ))
           )).

through_residual_goals(Vars, Goals, Solutions) :-
    findall(Copy, ( post(Goals), copy_term(Vars, Copy, Residual), post(Residual), label(Copy) ), Solutions).

options(Options) :-
    maplist(one_of,
            [ [leftmost, ff, ffc, min, max, most_constrained, dom_wdeg, auto, random_variable(1)],
              [up, down, middle, random_value(2)],
              [step, enum, bisect],
              [restarts(luby), threads(2), time_limit(60, _), unordered]
            ],
            Options).

with_any_options(Vars, Goals, Solutions) :-
    options(Options),
    one_of([direct, simple, atomic], Approach),
    solutions(Vars, [set_prolog_flag(polynomials, Approach)|Goals], Options, Found),
    msort(Found, Solutions),
    length(Solutions, Count),
    forall(post(Goals), aggregate_all(count, labeling(Options, Vars), Count)).

with_the_same_optimum([X, Y, Z], Goals, Solutions) :-
    options(Options),
    findall(Cost-[X, Y, Z], ( member([X, Y, Z], Solutions), Cost is X*Y-Z ), Ranked),
    keysort(Ranked, Sorted),
    group_pairs_by_key(Sorted, Groups),
    solutions([X, Y, Z], Goals, [min(X*Y-Z), optimal|Options], Best),
    findall(Least, ( post(Goals), minimize(label([X, Y, Z]), X*Y-Z), Least is X*Y-Z ), Minima),
    (   Groups = [Optimum-Optimal|_]
    ->  msort(Best, Optimal),
        Minima == [Optimum]
    ;   Best-Minima == []-[]
    ).

in_shards(Vars, Goals, Solutions) :-
    options(Options),
    one_of([2, 3, 7], Count),
    findall(Part, ( between(1, Count, K), solutions(Vars, Goals, [shard(K, Count)|Options], Part) ), Parts),
    append(Parts, Found),
    msort(Found, Solutions).

% A conflict must have no solution in a wide box, and one without any of its members.
with_a_minimal_conflict(Vars, Goals, Solutions) :-
    (   why(( post(Goals), label(Vars) ), Conflict)
    ->  Solutions == [],
        \+ has_solution(Vars, Conflict),
        forall(( select(Dropped, Conflict, Others),
                 Dropped \= (_ in _),
                 forall(member(Var, Vars), ( member(Known in _, Others), Known == Var ))
               ),
               has_solution(Vars, Others)),
        forall(select(_, Conflict, Others), \+ why(post(Others), _))
    ;   Solutions \== []
    ).

has_solution(Vars, Goals) :-
    \+ \+ ( maplist(between(-6, 11), Vars), maplist(holds, Goals) ).

random_term(Depth, Term) :-
    (   Depth =:= 0
    ->  one_of([a, [], {}, 'A b', '', 'it''s', (-), (+), (:-), (','), '|', (\+), (dynamic), (mod), é, '\n',
                0, 1, -1, 2.5, -0.0, 1.0e100, 123456789012345678901234567890, "s\"", _], Term)
    ;   Deeper is Depth-1,
        several(2, random_term(Deeper), [A, B]),
        one_of([A, -A, +A, \A, \+A, (:- A), {A}, [A|B], [A, B], f(A, B), A-B, A*B, A^B, A**B, A=B, A:B,
                (A, B), (A ; B), (A '|' B), (A :- B), A mod B, A..B, A is B, '$VAR'(A, B), '{}'(A, B)], Term)
    ).

terms_read_back(Count) :-
    forall(( between(1, Count, Seed), seed(Seed), random_term(3, Term) ),
           (   format(atom(Text), '~q', [Term]),
               catch(term_to_atom(Read, Text), _, fail),
               Read =@= Term
           ->  true
           ;   format("~k is not read back from ~q~n", [Term, Term]),
               fail
           )).
