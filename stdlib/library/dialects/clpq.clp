% Linear constraints over the rationals.

%! '{}'(+Constraints) is constraint
%  With library(clpq), {Constraint, ...} states constraints over the rationals.
%  They compare with = =:= =\= < =< > >= and are decided together. A variable
%  whose value follows is bound. A constraint waits until it is linear.

{Constraints} :-
    '$linear_constraints'(clpq, Constraints).

%! entailed(+Constraint) is search
%  Constraint holds in every solution of the linear constraints.

entailed(Constraint) :-
    '$linear_entailed'(clpq, Constraint).

%! inf(+Expression, ?Infimum) is search
%! inf(+Expression, ?Infimum, +Vector, -Vertex) is search
%! sup(+Expression, ?Supremum) is search
%! sup(+Expression, ?Supremum, +Vector, -Vertex) is search
%  The greatest lower or least upper bound of Expression, and the values there
%  of the list Vector. They fail where there is no bound, and constrain nothing.

inf(Expression, Infimum) :-
    inf(Expression, Infimum, [], []).

inf(Expression, Infimum, Vector, Vertex) :-
    '$linear_optimum'(clpq, inf(Expression, Infimum, Vector, Vertex)).

sup(Expression, Supremum) :-
    sup(Expression, Supremum, [], []).

sup(Expression, Supremum, Vector, Vertex) :-
    '$linear_optimum'(clpq, sup(Expression, Supremum, Vector, Vertex)).

%! minimize(+Expression) is search
%! maximize(+Expression) is search
%  Makes Expression equal to its infimum or supremum.

minimize(Expression) :-
    '$linear_optimum'(clpq, minimize(Expression)).

maximize(Expression) :-
    '$linear_optimum'(clpq, maximize(Expression)).

%! bb_inf(+Integers, +Expression, ?Infimum) is search
%! bb_inf(+Integers, +Expression, ?Infimum, -Vertex) is search
%! bb_inf(+Integers, +Expression, ?Infimum, -Vertex, +Tolerance) is search
%  The infimum of Expression where the list Integers has integer values, which
%  are Vertex. A value within Tolerance of an integer counts as that integer.

bb_inf(Integers, Expression, Infimum) :-
    bb_inf(Integers, Expression, Infimum, _).

bb_inf(Integers, Expression, Infimum, Vertex) :-
    bb_inf(Integers, Expression, Infimum, Vertex, 0).

bb_inf(Integers, Expression, Infimum, Vertex, Tolerance) :-
    Goal = bb_inf(Integers, Expression, Infimum, Vertex, Tolerance),
    '$linear_optimum'(clpq, Goal).

%! dump(+Targets, ?Names, -Constraints) is search
%  Constraints is a list of what holds among the variables Targets, written with
%  Names in their places. Other variables are eliminated, and so is redundancy.

dump(Targets, Names, Constraints) :-
    '$linear_dump'(clpq, Targets, Names, Constraints).
