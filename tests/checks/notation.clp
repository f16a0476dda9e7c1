% Arrays, subscripts, comprehensions and aggregates.

:- meta_predicate raises(0, ?).

raises(Goal, Error) :-
    catch(( Goal, fail ), error(Found, _), true),
    subsumes_term(Error, Found).

person(ann).
person(bob).

subscripts_select_cells_rows_and_columns :-
    M = [[1,2,3], [4,5,6], [7,8,9]],
    I = 1,
    M[I+1,3] == 6, M[2][1] == 4, M[3] == [7,8,9],
    M[2,*] == [4,5,6], M[*,2] == [2,5,8], M[*,*] == M,
    M[I+1..I+2,1] == [4,7], M[1..2,2..3] == [[2,3], [5,6]], M[3..2] == [],
    M[2..3][1] == [4,5,6], M[M[1,2],M[1,3]] == 6,
    Row = row(a, b), Row[2] == b,
    Data = json([size=2, costs=[5,7]]), Data[costs,Data[size]] == 7.

arrays_have_ranges_lengths_or_keys :-
    N = 3,
    array(X, [[ann,bob], 0..N-1, 2]),
    array(X, Dimensions), Dimensions == [[ann,bob], 0..2, 1..2],
    array_cells(X, Cells), numlist(1, 12, Cells),
    X[bob,0,2] == 8, X[bob][2][1] == 11, X[*,1,1] == [3,9], X[ann,1..2,*] == [[3,4], [5,6]],
    Part = X[bob], Part[0,1] == 7,
    array(Y, [[1-2, 2-1, "a b", date(2024,1,1), 10]]), Y[*] = [a,b,c,d,e],
    Y[2-1] == b, Y["a b"] == c, Y[date(2024,1,1)] == d, Y[5*2] == e,
    array(Z, [[mon,tue,wed]]), Z[*] = [1,2,3], Z[tue..wed] == [2,3],
    array(E, [0, 3]), array_cells(E, []).

many_keys_are_found_in_each_order :-
    Keys = [K || I in 1..500, ( I mod 2 =:= 0 -> K = f(I) ; atom_concat(k, I, K) )],
    reverse(Keys, Reversed),
    array(X, [Keys]), array(Y, [Reversed]),
    numlist(1, 500, Numbers), X[*] = Numbers, Y[*] = Numbers,
    all([X[K] + Y[K] =:= 501 || K in Keys]),
    raises(_ = X[k2], existence_error(index, k2, _)).

long_lists_are_indexed_in_comprehensions :-
    Rows = [[I*J || J in 1..40] || I in 1..40],
    all([Rows[I,J] =:= I*J || I in 1..40, J in 1..40, Rows[J,I] > 0]),
    raises(_ = [Rows[41,1] || _ in 1..1], existence_error(index, 41, _)).

bad_arrays_and_indices_are_errors :-
    array(X, [[ann,bob], 1..3], 0..1),
    raises(_ = X[eve,1], existence_error(index, eve, 'X[eve,1]')),
    raises(_ = X[ann,2+2], existence_error(index, 4, _)),
    raises(_ = X[ann,0..2], existence_error(index, 0, _)),
    raises(_ = X[ann,1,1], instantiation_error),
    L = [1,2], raises(_ = L[0], existence_error(index, 0, _)),
    raises(_ = L[1,1], type_error(array, 1)),
    raises(_ = _[1], instantiation_error),
    raises(array(_, [[a,a]]), domain_error(unique_key, a)),
    raises(array(_, [a,b]), type_error(dimension, a)),
    raises(array(_, [100000, 100000, 100000]), resource_error(memory)),
    raises(array(X, [[ann,eve], 3]), domain_error(_, _)),
    array(X, [[bob,ann], 3]).

an_unknown_index_posts_element :-
    M = [[3,1,4], [1,5,9]],
    findall(I-J, ( M[I,J] #= 1, label([I,J]) ), [1-2, 2-1]),
    findall(K-Row, ( Row = M[K,*], label([K]) ), [1-[3,1,4], 2-[1,5,9]]),
    array(X, -1..1), X[*] = [7,8,9],
    findall(P, ( X[P+1] #> 7, label([P]) ), [-1, 0]),
    array(Y, [[10,30,20]]), Y[*] = [1,2,3],
    findall(Q, ( Y[Q] #>= 2, label([Q]) ), [20, 30]),
    array(Cost, [[ann,bob]]), Cost[*] = [4,2],
    Who in [ann,bob], Cost[Who] #< 3, Who == bob,
    Squares = [S*S || S in 1..3], Squares[Root] #= 9, Root == 3,
    Edges = [1-2, 2-3], Edge = Edges[Second], Second = 2, Edge == 2-3,
    Names = [ann,bob], N in 1..2, Name = Names[N], N = 2, Name == bob.

comprehensions_iterate_filter_and_generate :-
    N = 4,
    [I-J || I in 1..N-1, J in I+1..N, I+J =:= 5] == [1-4, 2-3],
    [P || person(P)] == [ann,bob],
    [V || row(a,V) in [row(a,1), row(b,2), row(a,3)]] == [1,3],
    [[I*J || J in 1..I] || I in 1..3] == [[1*1], [2*1,2*2], [3*1,3*2,3*3]],
    [I || I in 1..5, \+ I in [2,3], I+1 in 1..5] == [1,4],
    [I || I in 1..2\/7] == [1,2,7],
    [I || I in N..1] == [],
    [S || I in 1..3, S is sum([J || J in 1..I])] == [1,3,6],
    [F-B-T || I in 1..1, F is I/2, B is 2**70, string_concat("a", "b", T)] == [0.5-1180591620717411303424-"ab"],
    raises(_ = [I || I in _], instantiation_error),
    raises(_ = [I || I in foo], type_error(list, foo)).

comprehensions_share_and_never_copy :-
    Xs = [A,B], Xs ins 1..9,
    [X || X in Xs] == Xs,
    [f(X,Free) || member(X, Xs)] == [f(A,Free), f(B,Free)],
    [Y || append(_, Y, Xs)] == [[A,B], [B], []],
    [Y || reverse(Xs, Y)] == [[B,A]],
    [Own, Other] = [g(Z,Z) || _ in 1..2], Own = g(U,V), U == V, Other \== Own,
    [C,D] = [W || I in 1..2, W #> I], fd_inf(C, 2), fd_inf(D, 3),
    [Cyclic] = [T || T = f(T)], cyclic_term(Cyclic).

a_qualifier_must_not_change_a_shared_variable :-
    Error = permission_error(bind, shared_variable, _),
    raises(_ = [I || I in 1..3], permission_error(bind, shared_variable, 'I')), var(I),
    X in 1..5,
    raises(_ = [1 || X = 2], Error),
    raises(_ = [1 || X #> 2], Error),
    raises(_ = [1 || dif(X, 2), freeze(X, true)], Error),
    raises(_ = [V || V #= X+1], Error),
    raises(_ = [V || V in [X], V #< 3], Error),
    [S || fd_size(X, S), \+ X #= 7, \+ \+ X = 2] == [5].

notation_is_evaluated_at_the_innermost_goal :-
    L = [10,20,30],
    forall(between(1, 3, I), L[I] =:= 10*I),
    findall(L[J], member(J, [3,1]), [30,10]),
    bagof(V, K^( member(K, [1,2]), V = L[K] ), [10,20]),
    setof(L[M], member(M, [2,1]), [10,20]),
    aggregate_all(max(L[N]), between(1, 3, N), 30),
    foreach(between(1, 3, P), L[P] > 0),
    maplist([Q,R]>>(R is L[Q]), [1,3], [10,30]),
    ( fail, L[9] > 0 ; true ),
    all([( S < 3 -> L[S] < L[S+1] ; true ) || S in 1..3]).

squares(N, [I*I || I in 1..N]).

first(Row, Row[1]).

heads_asserted_rules_and_grammars_take_notation :-
    squares(2, [1*1,2*2]), first([a,b], a),
    assertz(( second(L, V) :- V = L[2] )),
    second([a,b], b),
    clause(second(_, _), Body), term_string(Written, "V = L[2]"), Body =@= Written,
    retract(( second(_, _) :- _ )), \+ second([a,b], _),
    phrase(twice([x,y]), [y,y]).

twice(L) --> [L[2]], { L[1] == x }, [L[2]].

:- table longest/2.

longest(0, 0) :- !.
longest(N, Length) :-
    Length is 1 + max([L || Step in 1..min(N, 2), M is N-Step, longest(M, L)]).

recursion_through_qualifiers_goes_deep :-
    longest(5000, 5000).

arrays_are_accepted_for_lists :-
    array(X, [2,2]), X ins 1..4, all_different(X), sum(X, #=, 10), lex_chain(X),
    tuples_in(X, [[1,3], [2,4], [4,1]]),
    label(X), X[*,*] == [[1,3], [2,4]],
    array(B, [3,3]), B[*,*] ins 1..4, all([all_different(B[1..2,K..K+1]) || K in 1..2]),
    \+ B[1,1] = B[2,2], \+ \+ B[1,1] = B[1,3],
    array(Next, 3), circuit(Next), chain(Next[1..2], #<), labeling([ff], Next), Next[*] == [2,3,1],
    array(R, 2, real(0,2)), {sum(R) == 3, max(R) == 2*min(R), R[1] < R[2]}, solve(R),
    midpoint(R[2], Two), abs(Two-2) < 0.001.

aggregates_of_known_values :-
    6 is sum([[1,2], [3]]), 2.5 is max([1, 2.5]), 0 is sum([]),
    X #= sum([]) + count([]) + min([4, 2+1]) + count([1 #< 2, 2 #< 1, 1]), X == 5,
    all([]), \+ any([]),
    raises(_ #= max([]), domain_error(non_empty_list, [])),
    raises(_ #= count([2]), domain_error(_, 2)).

% Random formulas over three small variables, against an evaluator that uses no constraint.
aggregates_agree_with_brute_force :-
    forall(between(1, 400, Seed),
           ( set_random(seed(Seed)),
             Vs = [_,_,_],
             formula(3, Vs, Formula),
             findall(Vs, ( maplist(between(-1, 2), Vs), holds(Formula) ), Expected),
             findall(Vs, ( Vs ins -1..2, call(Formula), label(Vs) ), Found),
             assertion(Formula-Found == Formula-Expected)
           )).

formula(Depth, Vs, Formula) :-
    Inner is Depth-1,
    random_member(Kind, [compare, compare, all, any, implies]),
    (   ( Depth =< 0 ; Kind == compare )
    ->  random_member(Relation, [#=, #\=, #<, #>=]),
        several(2, expression(Inner, Vs), Sides),
        Formula =.. [Relation|Sides]
    ;   Kind == implies
    ->  several(2, formula(Inner, Vs), [If, Then]),
        Formula = (If #==> Then)
    ;   random_between(0, 3, Count),
        several(Count, formula(Inner, Vs), Parts),
        Formula =.. [Kind, Parts]
    ).

expression(Depth, Vs, Expr) :-
    Inner is Depth-1,
    random_member(Kind, [leaf, sum, min, max, count, truth, if]),
    random_between(1, 3, Count),
    (   ( Depth =< 0 ; Kind == leaf )
    ->  random_member(Expr, [0, 1, 2|Vs])
    ;   Kind == truth
    ->  formula(Inner, Vs, Expr)
    ;   Kind == count
    ->  several(Count, formula(Inner, Vs), Parts),
        Expr = count(Parts)
    ;   Kind == if
    ->  formula(Inner, Vs, Condition),
        several(2, expression(Inner, Vs), [Then, Else]),
        Expr = if(Condition, Then, Else)
    ;   several(Count, expression(Inner, Vs), Parts),
        Expr =.. [Kind, Parts]
    ).

several(Count, Make, Items) :-
    length(Items, Count),
    maplist(Make, Items).

holds(all(Parts)) :- !, maplist(holds, Parts).
holds(any(Parts)) :- !, include(holds, Parts, [_|_]).
holds(If #==> Then) :- !, ( holds(If) -> holds(Then) ; true ).
holds(Comparison) :-
    Comparison =.. [Relation|Sides],
    maplist(value, Sides, [Left, Right]),
    memberchk(Relation-Test, [(#=)-(=:=), (#\=)-(=\=), (#<)-(<), (#>=)-(>=)]),
    call(Test, Left, Right).

value(N, N) :- integer(N), !.
value(sum(Parts), N) :- !, maplist(value, Parts, Ns), sum_list(Ns, N).
value(min(Parts), N) :- !, maplist(value, Parts, Ns), min_list(Ns, N).
value(max(Parts), N) :- !, maplist(value, Parts, Ns), max_list(Ns, N).
value(count(Parts), N) :- !, include(holds, Parts, True), length(True, N).
value(if(Condition, Then, Else), N) :- !, ( holds(Condition) -> value(Then, N) ; value(Else, N) ).
value(Formula, N) :- ( holds(Formula) -> N = 1 ; N = 0 ).
