% Derivatives of real expressions, and the models of clpBNR's toolkit that rest
% on them.

%! partial_derivative(+Expr, ?X, -Derivative)
%  Derivative is the derivative of Expr by the variable X, as an expression.

partial_derivative(Expr, X, Derivative) :-
    (   var(Expr)
    ->  ( Expr == X -> Derivative = 1 ; Derivative = 0 )
    ;   \+ ( var(X), term_variables(Expr, Variables), member(Same, Variables), Same == X )
    ->  Derivative = 0
    ;   derivative(Expr, X, Rough)
    ->  simplified(Rough, Derivative)
    ;   domain_error(differentiable_expression, Expr)
    ).

% d(Part) stands for the derivative of a part, and k(Part) for the part as it is.
derivative(Expr, X, Rough) :-
    rule(Expr, Rule),
    !,
    expanded(Rule, X, Rough).

rule(+U, d(U)).
rule(-U, -d(U)).
rule(U+V, d(U)+d(V)).
rule(U-V, d(U)-d(V)).
rule(U*V, d(U)*k(V)+k(U)*d(V)).
rule(U/V, d(U)/k(V)-k(U)*d(V)/k(V)**2).
rule(U^V, Rule) :-
    rule(U**V, Rule).
rule(U**V, k(V)*k(U)**(k(V)-1)*d(U)+k(U**V)*k(log(U))*d(V)).
rule(sqrt(U), d(U)/(2*k(sqrt(U)))).
rule(abs(U), k(U/abs(U))*d(U)).
rule(exp(U), k(exp(U))*d(U)).
rule(log(U), d(U)/k(U)).
rule(sin(U), k(cos(U))*d(U)).
rule(cos(U), -(k(sin(U))*d(U))).
rule(tan(U), d(U)/k(cos(U))**2).
rule(asin(U), d(U)/k(sqrt(1-U**2))).
rule(acos(U), -(d(U)/k(sqrt(1-U**2)))).
rule(atan(U), d(U)/k(1+U**2)).

expanded(Rule, X, Rough) :-
    (   Rule = d(Part)
    ->  partial_derivative(Part, X, Derivative),
        Rough = k(Derivative)
    ;   ( Rule = k(_) ; number(Rule) )
    ->  Rough = Rule
    ;   Rule =.. [Name|Parts],
        maplist(expanded_by(X), Parts, Arguments),
        Rough =.. [Name|Arguments]
    ).

expanded_by(X, Rule, Rough) :-
    expanded(Rule, X, Rough).

simplified(Rough, Expr) :-
    (   Rough = k(Part)
    ->  Expr = Part
    ;   Rough =.. [Name|Parts],
        maplist(simplified, Parts, Arguments),
        Whole =.. [Name|Arguments],
        ( shorter(Whole, Short) -> Expr = Short ; Expr = Whole )
    ).

% Floats are left alone, since computing with them would round.
shorter(Expr, Value) :-
    Expr =.. [Name|Arguments],
    memberchk(Name, [+, -, *]),
    maplist(rational, Arguments),
    Value is Expr.
shorter(U+V, V) :- U == 0.
shorter(U+V, U) :- V == 0.
shorter(U-V, U) :- V == 0.
shorter(U-V, -V) :- U == 0.
shorter(U*V, 0) :- ( U == 0 ; V == 0 ).
shorter(U*V, V) :- U == 1.
shorter(U*V, U) :- V == 1.
shorter(U/_, 0) :- U == 0.
shorter(U**V, U) :- V == 1.
shorter(_**V, 1) :- V == 0.

%! local_minima(+Expr) is constraint
%! local_maxima(+Expr) is constraint
%! local_minima(+Expr, +Constraints) is constraint
%! local_maxima(+Expr, +Constraints) is constraint
%  Requires the slope of Expr to be zero. With {Constraints}, it posts those and
%  the conditions of Karush, Kuhn and Tucker. Declared bounds do not count, so an
%  optimum on one of them is lost.

local_minima(Expr) :-
    local_minima(Expr, {[]}).

local_maxima(Expr) :-
    local_maxima(Expr, {[]}).

local_maxima(Expr, Constraints) :-
    local_minima(-Expr, Constraints).

local_minima(Expr, {Constraints}) :-
    term_variables(Expr-Constraints, Variables),
    {Constraints},
    phrase(conjuncts(Constraints), Each),
    foldl(add_multiple, Each, Expr, Lagrangian),
    maplist(is_level(Lagrangian), Variables).

conjuncts(Constraints) -->
    (   { Constraints == [] }
    ->  []
    ;   { Constraints = (First, Rest) ; Constraints = [First|Rest] }
    ->  conjuncts(First),
        conjuncts(Rest)
    ;   [Constraints]
    ).

add_multiple(Constraint, Sum, Sum+Multiplier*Excess) :-
    (   Constraint =.. [Relation, Left, Right],
        excess(Relation, Left, Right, Excess, Kind)
    ->  Multiplier::real,
        (   Kind == inequality
        ->  {Multiplier >= 0, Multiplier*Excess == 0}
        ;   true
        )
    ;   domain_error(equation_or_inequality, Constraint)
    ).

excess(==, Left, Right, Left-Right, equation).
excess(=:=, Left, Right, Left-Right, equation).
excess(=<, Left, Right, Left-Right, inequality).
excess(>=, Left, Right, Right-Left, inequality).

% Posting the constraints may have bound a variable, and then it has no slope.
is_level(Expr, X) :-
    partial_derivative(Expr, X, Slope),
    {Slope == 0}.

%! integrate(+Expr, +X, ?Integral) is search
%! integrate(+Expr, +X, ?Integral, +Precision) is search
%  Integral is narrowed to an interval that holds the integral of Expr over the
%  interval of X, computed in 2^Precision steps.

integrate(Expr, X, Integral) :-
    boundary_values(X, [dV(_, Expr, 0, Integral)]).

integrate(Expr, X, Integral, Precision) :-
    boundary_values(X, [dV(_, Expr, 0, Integral)], Precision).

%! boundary_values(+X, +Equations) is search
%! boundary_values(+X, +Equations, +Precision) is search
%! boundary_values(+X, +Equations, +Precision, -Steps) is search
%  Each of Equations is dV(Y, Slope, Initial, Final): the derivative of Y by X is
%  Slope, and Y has these values at the two bounds of X. All values at one end
%  must be bounded, and those at the other are narrowed. Steps has (X,Ys) for
%  each of the 2^Precision steps, and for the end.

boundary_values(X, Equations) :-
    current_prolog_flag(clpBNR_default_precision, Precision),
    boundary_values(X, Equations, Precision).

boundary_values(X, Equations, Precision) :-
    boundary_values(X, Equations, Precision, _).

boundary_values(X, Equations, Precision, Steps) :-
    must_be(nonneg, Precision),
    must_be(list, Equations),
    maplist(equation_parts, Equations, Ys, Slopes, Ends),
    pairs_keys_values(Ends, Initials, Finals),
    maplist(second_derivative(X, Ys, Slopes), Slopes, Bends),
    Field = field([X|Ys], Slopes, Bends),
    Count is 2^Precision,
    (   is_bounded(X)
    ->  maplist(end_of(X), [lower_bound, upper_bound], [First, Last])
    ;   domain_error(bounded_interval, X)
    ),
    (   maplist(is_bounded, Initials)
    ->  trajectory(Field, Count, First, Last, Initials, Steps),
        last(Steps, (_, Finals))
    ;   maplist(is_bounded, Finals)
    ->  trajectory(Field, Count, Last, First, Finals, Backwards),
        reverse(Backwards, Steps),
        Steps = [(_, Initials)|_]
    ;   throw(error(instantiation_error,
                    context(boundary_values/4, 'the values at one end must all be bounded')))
    ).

equation_parts(Equation, Y, Slope, Initial-Final) :-
    (   Equation = dV(Y, Slope, First, Last)
    ->  {Initial == First, Final == Last}
    ;   domain_error(differential_equation, Equation)
    ).

is_bounded(X) :-
    delta(X, Width),
    Width < inf.

% The declared bound, as a fraction.
end_of(X, Bound, End) :-
    range(X, [Low, High]),
    (   findall(X, call(Bound, X), [Value])
    ->  true
    ;   ( Bound == lower_bound -> Value = Low ; Value = High )
    ),
    End is rationalize(Value).

% The derivative of a slope along the solutions, or none.
second_derivative(X, Ys, Slopes, Slope, Bend) :-
    catch(foldl(add_chained(Slope), [X|Ys], [1|Slopes], 0, Bend),
          error(domain_error(differentiable_expression, _), _),
          Bend = none).

add_chained(Expr, Y, Slope, Sum0, Sum) :-
    partial_derivative(Expr, Y, Partial),
    (   Partial == 0
    ->  Sum = Sum0
    ;   Sum = Sum0+Partial*Slope
    ).

trajectory(Field, Count, From, To, Ys, [(From, Ys)|Steps]) :-
    (   Count =:= 0
    ->  Steps = []
    ;   Next is From+(To-From) rdiv Count,
        maplist(range, Ys, Bounds),
        findall(After, once(step(Field, From, Next, Bounds, After)), [NextBounds]),
        maplist(within, NextBounds, NextYs),
        Left is Count-1,
        trajectory(Field, Left, Next, To, NextYs, Steps)
    ).

within([Low, High], Y) :-
    Y::real(Low, High).

% Taylor's formula, with its remainder taken over a tube that holds the whole step.
step(Field, From, To, Bounds, After) :-
    Field = field(Variables, Slopes, Bends),
    Length is To-From,
    msort([From, To], Span),
    tube(Field, Span, Length, Bounds, Bounds, 12, Tube),
    maplist(advanced(Variables, [[From, From]|Bounds], [Span|Tube], Length),
            Bounds, Slopes, Bends, After).

advanced(Variables, Start, Tube, Length, Bounds, Slope, Bend, After) :-
    within(Bounds, Y),
    (   Bend \== none,
        value_over(Variables, Tube, Bend, Curvature),
        is_bounded(Curvature)
    ->  value_over(Variables, Start, Slope, Rate),
        {Next == Y+Length*Rate+Length**2/2*Curvature}
    ;   value_over(Variables, Tube, Slope, Rate),
        {Next == Y+Length*Rate}
    ),
    range(Next, After).

% A guess holds the solutions if their slopes within it cannot take them out of it.
tube(Field, Span, Length, Bounds, Guess, Tries, Tube) :-
    Field = field(Variables, Slopes, _),
    maplist(reached(Variables, [Span|Guess], Length), Bounds, Slopes, Reach),
    (   maplist(is_inside, Reach, Guess)
    ->  Tube = Reach
    ;   Tries > 0
    ->  maplist(inflated, Reach, Wider),
        Fewer is Tries-1,
        tube(Field, Span, Length, Bounds, Wider, Fewer, Tube)
    ;   throw(error(evaluation_error(undefined),
                    context(boundary_values/4, 'no bound was found within one step; try a higher precision')))
    ).

reached(Variables, Box, Length, Bounds, Slope, Reach) :-
    within(Bounds, Y),
    Share::real(0, 1),
    value_over(Variables, Box, Slope, Rate),
    {Somewhere == Y+Share*Length*Rate},
    range(Somewhere, Reach).

is_inside([Low, High], [Least, Most]) :-
    Least =< Low,
    High =< Most.

inflated([Low, High], [Lower, Higher]) :-
    Margin is 0.2*(High-Low)+1.0e-12*abs(High),
    Lower is Low-Margin,
    Higher is High+Margin.

% Value is a new interval that holds Expr for all Variables within Box. Any other
% variable of Expr may be anywhere in its own interval.
value_over(Variables, Box, Expr, Value) :-
    term_variables(Variables-Expr, All),
    append(Variables, Parameters, All),
    maplist(range, Parameters, Others),
    append(Box, Others, Bounds),
    copy_term_nat(All-Expr, Copies-Copy),
    maplist(within, Bounds, Copies),
    findall(Range, ( {Image == Copy}, range(Image, Range) ), [Found]),
    within(Found, Value).
