% GNU Prolog's finite domain solver. Its variables are never negative.

%! fd_domain(?Vars, +Low, +High)
%! fd_domain(?Vars, +Values)
%! fd_domain_bool(?Vars)
%  A variable, or each of a list, is one of these integers, and is not negative.

fd_domain(Vars, Low, High) :-
    must_be(integer, Low),
    must_be(integer, High),
    naturals(Vars, List),
    List ins Low..High.

fd_domain(Vars, Values) :-
    list_to_fdset(Values, Domain),
    naturals(Vars, List),
    List ins Domain.

fd_domain_bool(Vars) :-
    fd_domain(Vars, 0, 1).

naturals(Vars, List) :-
    (   nonvar(Vars),
        ( Vars == [] ; Vars = [_|_] )
    ->  List = Vars
    ;   List = [Vars]
    ),
    List ins 0..sup.

%! fd_max_integer(-Greatest) is plain
%  Greatest is 2^60-1. Only fd_labeling takes it as a bound, where there is no other.

fd_max_integer(0xfffffffffffffff).

%! fd_vector_max(-Greatest) is plain
%! fd_set_vector_max(+Greatest) is plain
%! fd_use_vector(?Var)
%! fd_has_vector(?Var) is reflection
%! fd_has_extra_cstr(?Var) is plain
%  Any domain may have holes here, and none loses values. So these only keep the setting.

fd_vector_max(Greatest) :-
    (   nb_current('$vector_max', Set)
    ->  Greatest = Set
    ;   Greatest = 127
    ).

fd_set_vector_max(Greatest) :-
    must_be(nonneg, Greatest),
    nb_setval('$vector_max', Greatest).

fd_use_vector(Var) :-
    Var #>= 0.

fd_has_vector(Var) :-
    fd_var(Var).

fd_has_extra_cstr(_) :-
    fail.

%! non_fd_var(@Term) is reflection
%! generic_var(@Term) is plain
%! non_generic_var(@Term) is plain
%  The negation of fd_var/1, and the same as var/1 and nonvar/1.

non_fd_var(Term) :-
    \+ fd_var(Term).

generic_var(Term) :-
    var(Term).

non_generic_var(Term) :-
    nonvar(Term).

%! ?X #=# ?Y
%! ?X #\=# ?Y
%! ?X #<# ?Y
%! ?X #=<# ?Y
%! ?X #># ?Y
%! ?X #>=# ?Y
%  The same as without the last #, for variables that are not negative.

X #=# Y :-
    '$naturals'(X-Y),
    X #= Y.

X #\=# Y :-
    '$naturals'(X-Y),
    X #\= Y.

X #<# Y :-
    '$naturals'(X-Y),
    X #< Y.

X #=<# Y :-
    '$naturals'(X-Y),
    X #=< Y.

X #># Y :-
    '$naturals'(X-Y),
    X #> Y.

X #>=# Y :-
    '$naturals'(X-Y),
    X #>= Y.

%! ?P ## ?Q
%! ?P #\<=> ?Q
%! ?P #\==> ?Q
%! ?P #\/\ ?Q
%! ?P #\\/ ?Q
%  Exclusive or, twice, and the negations of #==>, #/\ and #\/.

P ## Q :-
    holds(P ## Q).

P #\<=> Q :-
    holds(P #\<=> Q).

P #\==> Q :-
    holds(P #\==> Q).

P #\/\ Q :-
    holds(P #\/\ Q).

P #\\/ Q :-
    holds(P #\\/ Q).

holds(Formula) :-
    truth(Formula, 1).

truth(Formula, Truth) :-
    '$naturals'(Formula),
    Truth #<==> Formula.

%! fd_reified_in(?Var, +Low, +High, ?Truth)
%  Truth says whether Var is in Low..High.

fd_reified_in(Var, Low, High, Truth) :-
    truth(Var in Low..High, Truth).

%! fd_cardinality(+Formulas, ?Count)
%! fd_cardinality(+Low, +Formulas, +High)
%! fd_at_least_one(+Formulas)
%! fd_at_most_one(+Formulas)
%! fd_only_one(+Formulas)
%  So many of Formulas hold.

fd_cardinality(Formulas, Count) :-
    must_be(list, Formulas),
    maplist(truth, Formulas, Truths),
    sum(Truths, #=, Count).

fd_cardinality(Low, Formulas, High) :-
    Count in Low..High,
    fd_cardinality(Formulas, Count).

fd_at_least_one(Formulas) :-
    fd_cardinality(1, Formulas, sup).

fd_at_most_one(Formulas) :-
    fd_cardinality(0, Formulas, 1).

fd_only_one(Formulas) :-
    fd_cardinality(Formulas, 1).

%! fd_all_different(+Vars)
%! fd_element(?Index, +Integers, ?Value)
%! fd_element_var(?Index, +Vars, ?Value)
%  The same as all_different/1 and element/3.

fd_all_different(Vars) :-
    Vars ins 0..sup,
    all_different(Vars).

fd_element(Index, Integers, Value) :-
    Value #>= 0,
    element(Index, Integers, Value).

fd_element_var(Index, Vars, Value) :-
    [Value|Vars] ins 0..sup,
    element(Index, Vars, Value).

%! fd_atmost(+Count, +Vars, +Value)
%! fd_atleast(+Count, +Vars, +Value)
%! fd_exactly(+Count, +Vars, +Value)
%  So many of Vars equal Value.

fd_atmost(Count, Vars, Value) :-
    Vars ins 0..sup,
    count(Value, Vars, #=<, Count).

fd_atleast(Count, Vars, Value) :-
    Vars ins 0..sup,
    count(Value, Vars, #>=, Count).

fd_exactly(Count, Vars, Value) :-
    Vars ins 0..sup,
    count(Value, Vars, #=, Count).

%! fd_relation(+Rows, ?Vars)
%! fd_relationc(+Columns, ?Vars)
%  Vars is one of the rows of a table.

fd_relation([Row|Rows], Vars) :-
    same_length(Row, Vars),
    Vars ins 0..sup,
    tuples_in([Vars], [Row|Rows]).

fd_relationc(Columns, Vars) :-
    transpose(Columns, Rows),
    fd_relation(Rows, Vars).

%! fd_prime(?Var)
%! fd_not_prime(?Var)
%  Var is a prime, or is not. Values above 10,000 are checked only once Var has them.

fd_prime(Var) :-
    primality(Var, 1).

fd_not_prime(Var) :-
    primality(Var, 0).

primality(Var, Truth) :-
    Var #>= 0,
    fd_sup(Var, Greatest),
    (   integer(Var)
    ->  ( is_prime(Var) -> Truth =:= 1 ; Truth =:= 0 )
    ;   Greatest \== sup,
        Greatest =< 10000
    ->  primes_up_to(Greatest, Var, Truth)
    ;   primes_up_to(10000, Var, Truth),
        freeze(Var, primality(Var, Truth))
    ).

primes_up_to(Limit, Var, Truth) :-
    findall(N, ( between(0, Limit, N), \+ primality(N, Truth) ), Others),
    list_to_fdset(Others, Excluded),
    Var in \Excluded.

is_prime(N) :-
    N > 1,
    nth_integer_root_and_remainder(2, N, Root, _),
    \+ ( between(2, Root, Divisor),
         N mod Divisor =:= 0
       ).

%! fd_labeling(?Vars) is search
%! fd_labeling(?Vars, +Options) is search
%! fd_labelingff(?Vars) is search
%  Labels a variable or a list, value by value. The options are variable_method/1,
%  value_method/1, reorder/1, and backtracks(Count) for the failures so far.

fd_labeling(Vars) :-
    fd_labeling(Vars, []).

fd_labelingff(Vars) :-
    fd_labeling(Vars, [variable_method(ff)]).

fd_labeling(Vars, Options) :-
    must_be(list(nonvar), Options),
    naturals(Vars, List),
    maplist(bounded, List),
    reverse(Options, Latest),
    option(variable_method(Selection), Latest, standard),
    option(value_method(Order), Latest, min),
    '$known_options'(Options, [variable_method(_), value_method(_), reorder(_), backtracks(_)]),
    value_options(Order, Values),
    statistics(failures, Before),
    labeling([variable_method(Selection)|Values], List),
    (   memberchk(backtracks(Count), Latest)
    ->  statistics(failures, After),
        Count is After-Before
    ;   true
    ).

bounded(Var) :-
    (   fd_sup(Var, sup)
    ->  fd_max_integer(Greatest),
        Var #=< Greatest
    ;   true
    ).

value_options(Order, Options) :-
    (   Order == bisect
    ->  Options = [bisect]
    ;   ( Order == bounds ; Order == limits )
    ->  Options = [value(from_the_bounds(fd_inf, fd_sup))]
    ;   Options = [value_method(Order), enum]
    ).

from_the_bounds(Bound, Other, Var, _, _, _) :-
    call(Bound, Var, Value),
    (   Var = Value
    ;   Var #\= Value,
        from_the_bounds(Other, Bound, Var, _, _, _)
    ).

%! fd_minimize(:Goal, ?Var) is plain
%! fd_maximize(:Goal, ?Var) is plain
%  The solutions of Goal in which Var is least, or greatest.

fd_minimize(Goal, Var) :-
    optimise(Goal, minimize(Var), fd_inf).

fd_maximize(Goal, Var) :-
    optimise(Goal, maximize(Var), fd_sup).

optimise(Goal, Objective, Bound) :-
    arg(1, Objective, Var),
    Var #>= 0,
    strip_module(Goal, _, Shown),
    findall(Value, ( '$branch_and_bound'(Objective, Goal, Shown, _), call(Bound, Var, Value) ), [Best]),
    Var = Best,
    call(Goal).
