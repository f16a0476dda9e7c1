% The short forms of the searches over reals, and what follows from an interval.

%! solve(?Vars) is search
%! splitsolve(?Vars) is search
%! shave(?Vars) is search
%! small(?Vars) is reflection
%  The same with the digits of the flag clpBNR_default_precision, at first 7.

solve(Vars) :-
    solve(Vars, []).

splitsolve(Vars) :-
    splitsolve(Vars, []).

shave(Vars) :-
    shave(Vars, []).

small(Vars) :-
    small(Vars, []).

%! absolve(?Vars) is search
%! absolve(?Vars, +Digits) is search
%  The same as shave.

absolve(Vars) :-
    shave(Vars).

absolve(Vars, Digits) :-
    shave(Vars, Digits).

%! global_minimum(+Expr, ?Optimum) is search
%! global_minimum(+Expr, ?Optimum, +Digits) is search
%! global_maximum(+Expr, ?Optimum) is search
%! global_maximum(+Expr, ?Optimum, +Digits) is search
%  Optimum is narrowed to an interval that holds the least or greatest value of
%  Expr under the constraints. Digits may also be a list of width(W) and
%  threads(N).

global_minimum(Expr, Optimum) :-
    global_minimum(Expr, Optimum, []).

global_minimum(Expr, Optimum, Digits) :-
    '$optimise'(1, Expr, Optimum, Digits, false).

global_maximum(Expr, Optimum) :-
    global_maximum(Expr, Optimum, []).

global_maximum(Expr, Optimum, Digits) :-
    '$optimise'(-1, Expr, Optimum, Digits, false).

%! global_minimize(+Expr, ?Optimum) is search
%! global_minimize(+Expr, ?Optimum, +Digits) is search
%! global_maximize(+Expr, ?Optimum) is search
%! global_maximize(+Expr, ?Optimum, +Digits) is search
%  The same, and the variables are narrowed to a place where Expr has that value.

global_minimize(Expr, Optimum) :-
    global_minimize(Expr, Optimum, []).

global_minimize(Expr, Optimum, Digits) :-
    '$optimise'(1, Expr, Optimum, Digits, true).

global_maximize(Expr, Optimum) :-
    global_maximize(Expr, Optimum, []).

global_maximize(Expr, Optimum, Digits) :-
    '$optimise'(-1, Expr, Optimum, Digits, true).

%! enumerate(?Vars) is search
%  Labels the integers and Booleans among Vars, and leaves the reals.

enumerate(Vars) :-
    term_variables(Vars, Variables),
    include(fd_var, Variables, Integers),
    label(Integers).

%! delta(?X, -Width) is reflection
%  Width is the distance between the bounds of X.

delta(X, Width) :-
    range(X, [Low, High]),
    (   ( Low =:= -inf ; High =:= inf )
    ->  Width is inf
    ;   catch(Width is High-Low, error(evaluation_error(_), _), Width is inf)
    ).

%! interval_degree(?X, -Degree) is reflection
%  Degree constraints wait on X.

interval_degree(X, Degree) :-
    fd_degree(X, Degree).

%! print_interval(@Term)
%! print_interval(+Stream, @Term)
%  Writes Term with the interval of each variable in its place.

print_interval(Term) :-
    print_interval(current_output, Term).

print_interval(Stream, Term) :-
    mapsubterms(domain, Term, Shown),
    print(Stream, Shown).

%! uncertainty(?Vars, -Bits) is reflection
%  Bits is the base 2 logarithm of the number of points that the domains of Vars
%  span. A real counts its floats.

uncertainty(Vars, Bits) :-
    term_variables(Vars, Variables),
    maplist(bits, Variables, Each),
    (   member(Infinite, Each),
        Infinite =:= inf
    ->  Bits = Infinite
    ;   sum_list([0.0|Each], Bits)
    ).

bits(Variable, Bits) :-
    (   get_attr(Variable, '$symbols', Values)
    ->  length(Values, Count),
        Bits is log2(Count)
    ;   '$bits'(Variable, Bits)
    ).

%! clpStatistics
%! clpStatistics(-Figures)
%! clpStatistic(?Figure)
%  Starts to count, or gives what has been used since then: userTime(Seconds),
%  inferences(N), narrowingOps(N), narrowingFails(N) and node_count(N).

clpStatistics :-
    findall(Key-Value, ( counter(_, Key), statistics(Key, Value) ), Start),
    nb_setval('$statistics_start', Start).

clpStatistics(Figures) :-
    findall(Figure, clpStatistic(Figure), Figures).

clpStatistic(Figure) :-
    counter(Name, Key),
    Figure =.. [Name, Used],
    statistics(Key, Now),
    (   nb_current('$statistics_start', Start)
    ->  memberchk(Key-Before, Start),
        Used is Now-Before
    ;   Used = Now
    ).

counter(userTime, cputime).
counter(inferences, inferences).
counter(narrowingOps, propagations).
counter(narrowingFails, failures).
counter(node_count, nodes).
