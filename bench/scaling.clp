% The goals that scaling.py times.

% A chain of Count constraints, of three kinds in turn.
post(Count) :-
    numlist(1, Count, Steps),
    First in 0..1000,
    foldl(link, Steps, First, _).

link(Step, X, Y) :-
    Y in 0..1000,
    Kind is Step mod 3,
    (   Kind =:= 0
    ->  X #\= Y
    ;   Kind =:= 1
    ->  X #=< Y + 5
    ;   X + Y #=< 1500
    ).

% About Count constraints from a comprehension, and a search: each cell of a row differs
% from the ten after it.
comprehension(Count) :-
    Rows is Count // 1000,
    array(X, [Rows, 110], 1..20),
    all([X[I,J] #\= X[I,J+K] || I in 1..Rows, J in 1..100, K in 1..10]),
    optimize(X).

% The same loop with is/2 and with constraints.
count_down(0) :- !.
count_down(N) :- N > 0, M is N - 1, count_down(M).

constrain_down(0) :- !.
constrain_down(N) :- N #> 0, M #= N - 1, constrain_down(M).

% A loop that builds and drops terms.
churn(0, _) :- !.
churn(N, _) :- M is N - 1, churn(M, f(N, [M])).

queens(N, Qs) :- length(Qs, N), Qs ins 1..N, safe(Qs).

safe([]).
safe([Q|Qs]) :- foldl(apart(Q), Qs, 1, _), safe(Qs).

apart(Q, R, Distance, Next) :- Q #\= R, Q #\= R + Distance, R #\= Q + Distance, Next is Distance + 1.

golomb(N, Marks, Length) :-
    length(Marks, N), Marks = [0|_], Marks ins 0..120, chain(Marks, #<), last(Marks, Length),
    differences(Marks, Ds), all_different(Ds), Ds = [First|_], last(Ds, Last), First #< Last.

differences([], []).
differences([M|Ms], Ds) :- foldl(difference(M), Ms, Ds, Rest), differences(Ms, Rest).

difference(M, N, [D|Ds], Ds) :- D in 1..120, D + M #= N.

search(queens, Options) :- queens(15, Qs), aggregate_all(count, labeling([ff|Options], Qs), 2279184).
search(golomb, Options) :- golomb(11, Marks, Length), once(labeling([min(Length)|Options], Marks)), Length = 72.
search(roots, Options) :-
    length(Xs, 20), Xs::real(-8, 8), foldl([X,S,S+X**2]>>true, Xs, 0, Squares),
    maplist({Squares}/[X]>>{X*(Squares - X**2 - 1.1) + 1 == 0}, Xs),
    aggregate_all(count, solve(Xs, Options), 41).
search(optimum, Options) :-
    Xs = [A,B,C,D,E,F], Xs::real(-5, 5),
    foldl([X,Y,Z,S,S + X**2/20 + sin(3*X + Y)*cos(Z)]>>true, Xs, [B,C,D,E,F,A], [C,D,E,F,A,B], 0, Cost),
    global_minimum(Cost, Least, Options), {Least < -5.5304, Least > -5.5305}.

% Prints the nodes of the largest and the smallest of 64 shards, and of all, against those of the whole.
evenness(Model) :-
    nodes(Model, [], Whole),
    findall(Nodes, ( between(1, 64, K), nodes(Model, [shard(K, 64)], Nodes) ), Parts),
    max_list(Parts, Most), min_list(Parts, Least), sum_list(Parts, All),
    format("~2f ~2f ~2f~n", [64*Most/All, 64*Least/All, All/Whole]).

nodes(Model, Options, Nodes) :-
    statistics(nodes, Before),
    (   Model == queens
    ->  queens(14, Qs), aggregate_all(count, labeling([ff|Options], Qs), _)
    ;   golomb(10, Marks, Length), ignore(labeling([min(Length)|Options], Marks))
    ),
    statistics(nodes, After),
    Nodes is After - Before.

holds(Goal) :- ( Goal -> writeln(yes) ; writeln(no) ).
