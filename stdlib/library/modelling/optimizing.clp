% One goal that solves or optimises a whole model, with the automatic search.

%! optimize(?Term) is search
%! optimize(?Term, :Options) is search
%  Gives values to the constrained variables of Term, and to all that are linked
%  to them. It gives one solution for which the soft constraints cost least. With
%  no soft constraint and no objective, it gives each solution in turn.
%  minimize(Expr) and maximize(Expr) add objectives, the most important first.
%  near(Plan) adds a last one: as few changes as possible to an earlier Term.
%  cost(Cost) gives the cost of the soft constraints, and changes(Count) that
%  number of changes. Where an objective mentions one of these two, it is no
%  objective of its own. broken(Names) gives the soft constraints that do not hold.
%  time_limit(Seconds) settles for the best solution by then, or throws
%  time_limit_exceeded if there is none. status(Status) gives optimal, timeout,
%  gap or, without an objective, satisfied. Other options go to labeling/2.

optimize(Term) :-
    optimize(Term, user:[]).

optimize(Term, Module:Options) :-
    must_be(list, Options),
    (   include(is_objective, Options, Objectives),
        term_variables(Objectives, Vars),
        member(Var, Vars),
        is_real(Var)
    ->  optimize_real(Objectives),
        exclude(is_objective, Options, Others),
        once(optimize(Term, Module:Others))
    ;   prepare(Term, Module:Options, Search),
        run(Search),
        finish(Search, Options)
    ).

%! pareto(?Term, :Options) is search
%  Gives a solution for each point of the Pareto front of the objectives: no other
%  solution is as good in all of them and better in one. The options are those of
%  optimize/2, and a time limit holds for each point.

pareto(Term, Module:Options) :-
    must_be(list, Options),
    prepare(Term, Module:Options, Search),
    front(Search),
    finish(Search, Options).

% The best solution in the order of the objectives is on the front. Each later one
% must beat it in some objective.
front(Search) :-
    Search = search(_, Vars, Objectives, _, _, Status),
    findall(Vars-Objectives-Status, once(run(Search)), [Values-Point-Outcome]),
    (   Vars-Objectives-Status = Values-Point-Outcome
    ;   maplist(better, Objectives, Point, Improvements),
        any(Improvements),
        front(Search)
    ).

better(minimize(Value), minimize(Known), Value #< Known).
better(maximize(Value), maximize(Known), Value #> Known).

is_objective(Option) :-
    (   subsumes_term(minimize(_), Option)
    ->  true
    ;   subsumes_term(maximize(_), Option)
    ).

is_real(Var) :-
    interval(Var),
    \+ fd_var(Var).

optimize_real(Objectives) :-
    (   Objectives = [Objective],
        \+ nb_current('$rules', [_|_]),
        \+ ( term_variables(Objective, Vars), member(Var, Vars), clp_type(Var, _) )
    ->  (   Objective = minimize(Expr)
        ->  global_minimize(Expr, _)
        ;   Objective = maximize(Expr),
            global_maximize(Expr, _)
        )
    ;   Advice = 'an objective over intervals must be the only one; for clpq and clpr, use their minimize/1 or bb_inf/3',
        throw(error(domain_error(integer_objectives, Objectives), context(optimize/2, Advice)))
    ).

% search(Own, Vars, Objectives, Rules, LabelingOptions, Status), where Own are the
% variables of Term and Vars those to label.
prepare(Term, Module:Options, search(Own, Vars, Objectives, Rules, Module:Passed, _)) :-
    '$take_rules'(Rules, HardCosts, SoftCosts),
    include(is_objective, Options, Given),
    term_variables(Given, Mentioned),
    (   memberchk(near(Earlier), Options)
    ->  phrase(counterparts(Term, Earlier), Pairs)
    ;   Pairs = []
    ),
    Changes = [Var #\= Value || Var-Value in Pairs, integer(Value)],
    option(cost(Cost), Options, _),
    option(changes(Count), Options, _),
    implied_objective(HardCosts, _, [], Hard),
    implied_objective(SoftCosts, Cost, Mentioned, Soft),
    implied_objective(Changes, Count, Mentioned, Near),
    maplist(valued_objective, Given, Explicit),
    append([Hard, Soft, Explicit, Near], Objectives),
    term_variables(Term, Own),
    maplist(arg(3), Rules, Truths),
    search_variables(Own, Truths-Objectives, Vars),
    exclude(is_own_option, Options, Others),
    add_hint(Pairs, Vars, Others, Passed).

implied_objective(Parts, Total, Mentioned, Objectives) :-
    (   (   Parts == []
        ;   member(Var, Mentioned),
            Var == Total
        )
    ->  Objectives = []
    ;   Objectives = [minimize(Total)]
    ),
    Total #= sum(Parts),
    (   Parts = [_|_]
    ->  '$defined'(Total)
    ;   true
    ).

valued_objective(Objective, Valued) :-
    Objective =.. [Direction, Expr],
    Valued =.. [Direction, Value],
    (   var(Expr)
    ->  Value = Expr
    ;   term_variables(Expr, Vars),
        Value #= Expr,
        (   member(Var, Vars),
            Var == Value
        ->  true
        ;   '$defined'(Value)
        )
    ).

is_own_option(Option) :-
    must_be(nonvar, Option),
    functor(Option, Name, 1),
    memberchk(Name, [minimize, maximize, near, cost, changes, broken, status]).

search_variables(Own, Others, Vars) :-
    (   nb_current('$defined', Defined)
    ->  true
    ;   Defined = []
    ),
    '$linked_variables'(Own-Others, Defined, Linked),
    term_variables(Own-Linked, All),
    '$finite_variables'(All, Vars).

add_hint(Pairs, Vars, Options, Hinted) :-
    (   Pairs == []
    ->  Hinted = Options
    ;   copy_term_nat(Vars-Pairs, Values-Copies),
        maplist(suggest, Copies),
        Hinted = [hint(Values)|Options]
    ).

suggest(Var-Value) :-
    ignore(Var = Value).

% Part-Value for each part of Term that has a value in Earlier. Arrays are matched by key.
counterparts(Term, Earlier) -->
    (   { var(Earlier) }
    ->  []
    ;   { var(Term) ; integer(Term) }
    ->  [Term-Earlier]
    ;   { '$is_array'(Term), '$is_array'(Earlier) }
    ->  { maplist('$array_keys', [Term, Earlier], [Keys, EarlierKeys]),
          (   maplist(common_keys, Keys, EarlierKeys, Common)
          ->  findall(Indices, maplist(member, Indices, Common), Places)
          ;   domain_error(plan_of_same_rank, Earlier)
          )
        },
        foldl(cell_counterparts(Term, Earlier), Places)
    ;   { '$is_array'(Term) }
    ->  { '$array_rows'(Term, Rows) },
        counterparts(Rows, Earlier)
    ;   { '$is_array'(Earlier) }
    ->  { '$array_rows'(Earlier, Rows) },
        counterparts(Term, Rows)
    ;   { compound(Term), compound(Earlier), Term =.. [Name|Parts], Earlier =.. [Name|Values] },
        { same_length(Parts, Values) }
    ->  foldl(counterparts, Parts, Values)
    ;   { ground(Term) ; Earlier == [] }
    ->  []
    ;   { domain_error(plan_of_same_shape, Earlier) }
    ).

common_keys(Keys1, Keys2, Common) :-
    maplist(sort, [Keys1, Keys2], [Set1, Set2]),
    ord_intersection(Set1, Set2, Common).

cell_counterparts(Array, Earlier, Indices) -->
    { '$notation_subscript'(Array, Indices, near, Cell),
      '$notation_subscript'(Earlier, Indices, near, Value)
    },
    counterparts(Cell, Value).

run(search(Own, Vars, Objectives, _, Module:Passed, Status)) :-
    exclude(ground, Objectives, Open),
    maplist(check_bounded, Open),
    (   selectchk(time_limit(Seconds), Passed, Others)
    ->  Timed = [time_limit(Seconds, Outcome)|Others]
    ;   memberchk(gap(_), Passed)
    ->  Timed = [time_limit(1.0e9, Outcome)|Passed]
    ;   Timed-Outcome = Passed-optimal
    ),
    (   Open == [],
        Objectives = [First|_]
    ->  arg(1, First, Value),
        option(bound(Value), Passed, _),
        exclude(needs_objective, Timed, Options0)
    ;   append(Open, Timed, Options0)
    ),
    with_auto(Options0, Options),
    Search = labeling(Module:Options, Vars),
    (   Objectives \== []
    ->  once(Search),
        (   Outcome == complete
        ->  Status = optimal
        ;   Status = Outcome
        )
    ;   term_variables(Own-Vars, Own)
    ->  call(Search),
        Status = satisfied
    ;   distinct(Own, Search),
        Status = satisfied
    ).

needs_objective(bound(_)).
needs_objective(gap(_)).

% An option such as ff takes the place of auto.
with_auto(Options, All) :-
    '$latest_labeling_options'([auto|Options], Latest),
    (   Latest = [auto|_],
        \+ memberchk(auto, Options)
    ->  All = [auto|Options]
    ;   All = Options
    ).

check_bounded(Objective) :-
    arg(1, Objective, Value),
    (   fd_size(Value, sup)
    ->  Advice = 'an objective has no finite domain; give bounds to its variables',
        throw(error(instantiation_error, context(optimize/2, Advice)))
    ;   true
    ).

finish(search(Own, _, _, Rules, _, Status), Options) :-
    term_variables(Own, Open),
    (   Open == []
    ->  true
    ;   label_the_rest(Open)
    ),
    '$broken_names'(Rules, Names),
    option(broken(Broken), Options, _),
    option(status(Wanted), Options, _),
    Broken-Wanted = Names-Status.

% The search may have given bounds to variables that had none.
label_the_rest(Vars) :-
    '$finite_variables'(Vars, Finite),
    (   Finite = [_|_]
    ->  labeling([auto], Finite),
        term_variables(Vars, Open),
        label_the_rest(Open)
    ;   member(Var, Vars),
        fd_var(Var)
    ->  Advice = 'a variable has no finite domain; give it bounds, as in X in 0..100',
        throw(error(instantiation_error, context(optimize/2, Advice)))
    ;   Reals = [Real || Real in Vars, is_real(Real), \+ clp_type(Real, _)],
        solve(Reals)
    ).
