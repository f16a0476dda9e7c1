% Linear constraints with floats for results. They are solved exactly, as those
% of library(clpq) are.

%! '{}'(+Constraints) is constraint
%  With library(clpr), the same as with library(clpq), but a value is a float.
%  Numbers that differ only by rounding count as equal.

{Constraints} :-
    '$linear_constraints'(clpr, Constraints).

%! entailed(+Constraint) is search
%  The same as in library(clpq), with floats for results.

entailed(Constraint) :-
    '$linear_entailed'(clpr, Constraint).

%! inf(+Expression, ?Infimum) is search
%! inf(+Expression, ?Infimum, +Vector, -Vertex) is search
%! sup(+Expression, ?Supremum) is search
%! sup(+Expression, ?Supremum, +Vector, -Vertex) is search
%  The same as in library(clpq), with floats for results.

inf(Expression, Infimum) :-
    inf(Expression, Infimum, [], []).

inf(Expression, Infimum, Vector, Vertex) :-
    '$linear_optimum'(clpr, inf(Expression, Infimum, Vector, Vertex)).

sup(Expression, Supremum) :-
    sup(Expression, Supremum, [], []).

sup(Expression, Supremum, Vector, Vertex) :-
    '$linear_optimum'(clpr, sup(Expression, Supremum, Vector, Vertex)).

%! minimize(+Expression) is search
%! maximize(+Expression) is search
%  The same as in library(clpq), with floats for results.

minimize(Expression) :-
    '$linear_optimum'(clpr, minimize(Expression)).

maximize(Expression) :-
    '$linear_optimum'(clpr, maximize(Expression)).

%! bb_inf(+Integers, +Expression, ?Infimum) is search
%! bb_inf(+Integers, +Expression, ?Infimum, -Vertex) is search
%! bb_inf(+Integers, +Expression, ?Infimum, -Vertex, +Tolerance) is search
%  The same as in library(clpq). Infimum is a float, and Tolerance is 1.0e-9
%  unless it is given.

bb_inf(Integers, Expression, Infimum) :-
    bb_inf(Integers, Expression, Infimum, _).

bb_inf(Integers, Expression, Infimum, Vertex) :-
    bb_inf(Integers, Expression, Infimum, Vertex, 1.0e-9).

bb_inf(Integers, Expression, Infimum, Vertex, Tolerance) :-
    Goal = bb_inf(Integers, Expression, Infimum, Vertex, Tolerance),
    '$linear_optimum'(clpr, Goal).

%! dump(+Targets, ?Names, -Constraints) is search
%  The same as in library(clpq), with floats for results.

dump(Targets, Names, Constraints) :-
    '$linear_dump'(clpr, Targets, Names, Constraints).
