% What library(clpq) and library(clpr) share. Library is the name of either.
%
% This module's attribute is a list of waiting(Done, Library, Goal), for the
% goals that are not linear yet. Each runs again when one of its variables is
% bound, and binds Done so that the others do not wake it.

%! '$linear_constraints'(+Library, +Constraints)

'$linear_constraints'(Library, Constraints) :-
    (   var(Constraints)
    ->  instantiation_error(Constraints)
    ;   Constraints = (First, Second)
    ->  '$linear_constraints'(Library, First),
        '$linear_constraints'(Library, Second)
    ;   Constraints = (First ; Second)
    ->  (   '$linear_constraints'(Library, First)
        ;   '$linear_constraints'(Library, Second)
        )
    ;   '$post_linear'(Library, Constraints, Outcome),
        finish(Outcome, Library, Constraints)
    ).

finish(posted, _, _).
finish(nonlinear, Library, Comparison) :-
    wait(Library, {Comparison}).
finish(isolated(Term, Value), Library, Comparison) :-
    (   inverse(Term, Value, Library, Constraints)
    ->  '$linear_constraints'(Library, Constraints)
    ;   wait(Library, {Comparison})
    ).

% Constraints say that Term is Value. Of an angle they give the principal value.
inverse(Dividend/Divisor, Value, _, (Dividend = Value*Divisor, Divisor =\= 0)).
inverse(sin(X), Value, _, Constraint) :-
    provided(abs(Value) =< 1, X = asin(Value), Constraint).
inverse(cos(X), Value, _, Constraint) :-
    provided(abs(Value) =< 1, X = acos(Value), Constraint).
inverse(tan(X), Value, _, X = atan(Value)).
inverse(exp(X), Value, _, Constraint) :-
    provided(Value > 0, X = log(Value), Constraint).
inverse(log(X), Value, _, X = exp(Value)).
inverse(sqrt(X), Value, _, Constraint) :-
    provided(Value >= 0, X = Value*Value, Constraint).
inverse(Term, Value, Library, Constraint) :-
    power(Term, Base, Exponent),
    (   '$linear_kind'(Library, Exponent, constant(Degree))
    ->  root(Base, Degree, Value, Constraint)
    ;   '$linear_kind'(Library, Base, constant(Radix)),
        Radix > 0,
        Radix =\= 1,
        logarithm(Exponent, Radix, Value, Constraint)
    ).

provided(Condition, Constraint0, Constraint) :-
    (   call(Condition)
    ->  Constraint = Constraint0
    ;   Constraint = (0 = 1)
    ).

power(Base^Exponent, Base, Exponent).
power(Base**Exponent, Base, Exponent).
power(pow(Base, Exponent), Base, Exponent).
power(exp(Base, Exponent), Base, Exponent).
power(Base*Same, Base, 2) :-
    Base == Same.

root(Base, Degree, Value, Constraint) :-
    rational(Degree, Times, Parts),
    Root = abs(Value)^(1/Degree),
    (   Value =:= 0
    ->  provided(Degree > 0, Base = 0, Constraint)
    ;   Value < 0
    ->  provided((Parts =:= 1, Times mod 2 =:= 1), Base = -Root, Constraint)
    ;   Parts =:= 1,
        Times mod 2 =:= 0
    ->  Constraint = (Base = Root ; Base = -Root)
    ;   Constraint = (Base = Root)
    ).

logarithm(Exponent, Radix, Value, Constraint) :-
    (   Value > 0,
        Whole is round(log(Value)/log(Radix)),
        abs(Whole) < 10_000,
        Radix^max(Whole, 0) =:= Value*Radix^max(-Whole, 0)
    ->  Constraint = (Exponent = Whole)
    ;   provided(Value > 0, Exponent = log(Value)/log(Radix), Constraint)
    ).

wait(Library, Goal) :-
    awaited(Goal, Term),
    term_variables(Term, Variables),
    maplist(add_waiting(waiting(_, Library, Goal)), Variables).

awaited(Goal, Term) :-
    (   Goal = bb_inf(_, Term, _, _, _)
    ->  true
    ;   arg(1, Goal, Term)
    ).

add_waiting(Waiting, Variable) :-
    waiting_on(Variable, Earlier),
    put_attr(Variable, '$linear', [Waiting|Earlier]).

waiting_on(Variable, Waiting) :-
    (   get_attr(Variable, '$linear', All)
    ->  exclude(is_done, All, Waiting)
    ;   Waiting = []
    ).

%! '$awaits_linearity'(@Variable)
%  Variable is in a constraint that is not linear yet.

'$awaits_linearity'(Variable) :-
    waiting_on(Variable, [_|_]).

is_done(waiting(Done, _, _)) :-
    nonvar(Done).

attr_unify_hook(Waiting, _) :-
    reverse(Waiting, InOrder),
    maplist(resume, InOrder).

resume(waiting(Done, Library, Goal)) :-
    (   nonvar(Done)
    ->  true
    ;   Done = true,
        (   Goal = {Constraints}
        ->  '$linear_constraints'(Library, Constraints)
        ;   '$linear_optimum'(Library, Goal)
        )
    ).

attribute_goals(Variable) -->
    { waiting_on(Variable, Waiting),
      reverse(Waiting, InOrder)
    },
    foldl(waiting_goal, InOrder).

waiting_goal(waiting(true, _, Goal)) -->
    [Goal].

%! '$linear_entailed'(+Library, +Constraints)

'$linear_entailed'(Library, Constraints) :-
    negation(Constraints, Negation),
    \+ '$linear_constraints'(Library, Negation).

negation(Constraint, _) :-
    var(Constraint),
    !,
    instantiation_error(Constraint).
negation((A, B), (NotA ; NotB)) :-
    !,
    negation(A, NotA),
    negation(B, NotB).
negation((A ; B), (NotA, NotB)) :-
    !,
    negation(A, NotA),
    negation(B, NotB).
negation(Comparison, Negation) :-
    (   Comparison =.. [Relation, Left, Right],
        opposite(Relation, Opposite)
    ->  Negation =.. [Opposite, Left, Right]
    ;   type_error(constraint, Comparison)
    ).

opposite(=, =\=).
opposite(=:=, =\=).
opposite(=\=, =).
opposite(<, >=).
opposite(=<, >).
opposite('<=', >).
opposite(>, =<).
opposite(>=, <).

%! '$linear_optimum'(+Library, +Goal)
%  Goal is inf/4, sup/4, minimize/1, maximize/1 or bb_inf/5.

'$linear_optimum'(Library, Goal) :-
    awaited(Goal, Expression),
    '$linear_kind'(Library, Expression, Kind),
    (   Kind == nonlinear
    ->  wait(Library, Goal)
    ;   optimum(Goal, Library)
    ).

optimum(inf(Expression, Infimum, Vector, Vertex), Library) :-
    '$linear_minimum'(Library, Expression, Vector, Least, Values),
    maplist(result(Library), Values, Vertex),
    equal_result(Library, Least, Infimum).
optimum(sup(Expression, Supremum, Vector, Vertex), Library) :-
    '$linear_minimum'(Library, -Expression, Vector, Least, Values),
    maplist(result(Library), Values, Vertex),
    Most is -Least,
    equal_result(Library, Most, Supremum).
optimum(minimize(Expression), Library) :-
    '$linear_minimum'(Library, Expression, [], Least, []),
    '$linear_constraints'(Library, Expression = Least).
optimum(maximize(Expression), Library) :-
    optimum(minimize(-Expression), Library).
optimum(bb_inf(Integers, Expression, Infimum, Vertex, Tolerance), Library) :-
    '$integer_minimum'(Library, Integers, Expression, Tolerance, Least, Values),
    Vertex = Values,
    equal_result(Library, Least, Infimum).

result(clpq, Value, Value).
result(clpr, Value, Float) :-
    Float is float(Value).

equal_result(Library, Value, Result) :-
    '$linear_constraints'(Library, Result = Value).

%! '$linear_dump'(+Library, +Targets, ?Names, -Constraints)

'$linear_dump'(Library, Targets, Names, Constraints) :-
    must_be(list, Targets),
    findall(Plain, dumped(Library, Targets, Plain), [Names-Constraints]).

dumped(Library, Targets, Plain) :-
    foldl(distinct_target(Library), Targets, Variables, []-Found, _-Others),
    '$residual_goals'(Variables, Goals),
    foldl(in_braces, Goals, Others, []),
    copy_term_nat(Variables-Found, Plain).

% A target that has a value, or is an earlier one, gets an equation.
distinct_target(Library, Target, Variable, Seen-Found0, [Variable|Seen]-Found) :-
    (   var(Target),
        \+ ( member(Earlier, Seen), Earlier == Target )
    ->  Variable = Target,
        Found0 = Found
    ;   '$linear_kind'(Library, Target, _),
        Found0 = [Variable = Target|Found]
    ).

in_braces(Goal, Constraints0, Constraints) :-
    (   Goal = {Conjunction}
    ->  comma_list(Conjunction, Each),
        append(Each, Constraints, Constraints0)
    ;   Constraints0 = Constraints
    ).
