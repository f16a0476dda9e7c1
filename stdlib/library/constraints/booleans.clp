% Boolean formulas, with the names of library(clpb), decided by decision diagrams.
%
% This module's attribute is Member-Group. Variables that formulas connect share a
% group(Function, Members, Formulas, Successor, Owner). Each member is a pair
% Level-Variable, and Successor is bound when the group is merged into another. An
% atom is a parameter, at a negative level.
%
% A copy of a group has the levels of its original. It is known by its Owner, a
% variable that all other groups share, and gets new levels when it is first used.

%! sat(+Formula) is constraint
%  Formula holds. It is built from 0, 1 and variables with ~ (not), * (and),
%  + (or), # (exclusive or), =:=, =\=, =<, >=, <, >, Var^Formula (exists),
%  +(List), *(List) and card(Counts,List), where Counts has integers and
%  From-To ranges. An atom is a variable that is universally quantified. It fails
%  unless all formulas can hold together, binds what they determine, and
%  unifies the variables that they make equal.

sat(Formula) :-
    joined(Formula, Group, Own),
    Group = group(Known, _, Formulas, _, _),
    and(Known, Own, Function),
    (   Function == Known
    ->  true
    ;   setarg(3, Group, [Formula|Formulas])
    ),
    update(Group, Function).

%! taut(+Formula, -Truth) is reflection
%  Given the constraints, Formula always has this value, 0 or 1.

taut(Formula, Truth) :-
    findall(Value, once(only_value(Formula, Value)), [Truth]).

only_value(Formula, Value) :-
    joined(Formula, group(Known, Members, _, _, _), Own),
    and(Known, Own, Function),
    (   Function == 0
    ->  Value = 0
    ;   Function == Known
    ->  Value = 1
    ;   include(is_entangled, Members, [_|_]),
        member(Value-Contrary, [0-Formula, 1-(~Formula)]),
        \+ ( sat(Contrary), has_solution(Members) )
    ).

%! sat_count(+Formula, -Count) is reflection
%  Count assignments to the variables of Formula satisfy it and the constraints.
%  Variables that have constraints of other kinds too are counted by search.

sat_count(Formula, Count) :-
    findall(Number,
            ( joined(Formula, group(Known, Members, _, _, _), Own),
              and(Known, Own, Boolean),
              allowed_by_others(Formula, Members, Allowed),
              and(Boolean, Allowed, Function),
              term_variables(Formula, Variables),
              count(Variables, Members, Function, Number)
            ),
            [Count]).

count(Variables, Members, Function, Count) :-
    maplist(level, Variables, Levels),
    sort(Levels, Counted),
    pairs_keys(Members, All0),
    sort(All0, All),
    ord_subtract(All, Counted, Others),
    for_all_parameters(Function, Closed),
    '$bdd_exists'(Others, Closed, Projected),
    '$bdd_count'(Counted, Projected, Count).

%! labeling(+Vars) is search
%  Tries 0 and 1 for each of the Boolean variables. Any others that have domains
%  are labelled first, as by label/1.

labeling(Vars) :-
    must_be(list, Vars),
    partition(is_beyond_booleans, Vars, Others, Booleans),
    maplist(expect_boolean, Booleans),
    (   Others == []
    ->  true
    ;   label(Others)
    ),
    term_variables(Booleans, Variables),
    maplist(enrol, Variables, _),
    map_list_to_pairs(level, Variables, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ordered),
    maplist(decide, Ordered).

decide(Var) :-
    (   var(Var)
    ->  try_value(Value),
        '$tell_search_tree'(branch(Var = Value)),
        Var = Value
    ;   true
    ).

is_beyond_booleans(Term) :-
    (   nonvar(Term)
    ->  integer(Term)
    ;   level(Term, _)
    ->  fail
    ;   fd_var(Term)
    ->  fd_inf(Term, Least),
        fd_sup(Term, Greatest),
        Least-Greatest \== 0-1
    ;   get_attr(Term, '$symbols', _)
    ).

try_value(Var) :-
    (   var(Var)
    ->  ( Var = 0 ; Var = 1 )
    ;   true
    ).

expect_boolean(Term) :-
    (   ( var(Term) ; Term == 0 ; Term == 1 )
    ->  true
    ;   domain_error(clpb_variable, Term)
    ).

%! random_labeling(+Seed, +Vars) is search
%  Picks one solution for Vars. All are equally likely.

random_labeling(Seed, Vars) :-
    must_be(list, Vars),
    set_random(seed(Seed)),
    maplist(random_value(Vars), Vars).

random_value(Vars, Var) :-
    (   var(Var)
    ->  sat_count(+[1|Vars], Total),
        sat_count(Var * +[1|Vars], Ones),
        (   random(Total) < Ones
        ->  Var = 1
        ;   Var = 0
        )
    ;   true
    ).

%! weighted_maximum(+Weights, +Vars, -Maximum) is search
%  Gives each solution for Vars whose weighted sum is the greatest.

weighted_maximum(Weights, Vars, Maximum) :-
    must_be(list(integer), Weights),
    must_be(list, Vars),
    maplist(expect_boolean, Vars),
    joined(+[1|Vars], group(_, Members, _, _, _), _),
    (   include(is_entangled, Members, [])
    ->  pairs_keys_values(Pairs, Vars, Weights),
        best_sum(Pairs, Maximum),
        maplist(keep_best(Pairs, Maximum), Vars)
    ;   pairs_values(Members, Booleans),
        keep_boolean(Booleans),
        Search = ( maplist(try_value, Vars), has_solution(Members) ),
        findall(Sum, ( weighted_sum(Weights, Vars, Sum), maximize(Search, Sum) ), [Maximum]),
        weighted_sum(Weights, Vars, Maximum),
        call(Search)
    ).

weighted_sum(Weights, Vars, Sum) :-
    Vars ins 0..1,
    scalar_product(Weights, Vars, #=, Sum).

keep_best(Pairs, Maximum, Var) :-
    try_value(Var),
    best_sum(Pairs, Maximum).

best_sum(Pairs, Best) :-
    pairs_keys(Pairs, Vars),
    joined(+[1|Vars], group(Function, _, _, _, _), _),
    foldl(weigh, Pairs, []-0, Weighted-Known),
    keysort(Weighted, Sorted),
    group_pairs_by_key(Sorted, ByLevel),
    aggregate_all(sum(max(0, Weight)),
                  ( member(_-Parts, ByLevel),
                    sum_list(Parts, Weight)
                  ),
                  Ideal),
    '$bdd_least_loss'(Weighted, Function, Loss),
    Best is Known+Ideal-Loss.

weigh(Var-Weight, Weighted-Known, Result) :-
    (   level(Var, Level)
    ->  Result = [Level-Weight|Weighted]-Known
    ;   Sum is Known+Var*Weight,
        Result = Weighted-Sum
    ).

% The member has constraints that the diagram knows nothing of.
is_entangled(Level-Var) :-
    level(Var, Level),
    (   get_attrs(Var, att(_, _, att(_, _, _)))
    ->  true
    ;   fd_var(Var)
    ->  \+ ( fd_degree(Var, 0),
             fd_set(Var, Set),
             fdset_member(0, Set),
             fdset_member(1, Set)
           )
    ;   interval(Var)
    ).

% Allowed says which values of the entangled members are part of a solution.
allowed_by_others(Formula, Members, Allowed) :-
    include(is_entangled, Members, Entangled),
    (   Entangled == []
    ->  Allowed = 1
    ;   sort(1, @>, Entangled, DeepestFirst),
        pairs_keys_values(DeepestFirst, Levels, Vars),
        term_attvars(Vars, Linked),
        findall(Cube,
                ( keep_boolean(Linked),
                  sat(Formula),
                  maplist(try_value, Vars),
                  has_solution(Linked),
                  foldl(with_value, Levels, Vars, 1, Cube)
                ),
                Cubes),
        foldl(or, Cubes, 0, Allowed)
    ).

with_value(Level, Value, Cube, Longer) :-
    '$bdd_variable'(Level, Variable),
    (   Value =:= 1
    ->  and(Variable, Cube, Longer)
    ;   '$bdd_apply'(0b0010, Variable, Cube, Longer)
    ).

% The Booleans and finite domains that Term leads to can all take values.
has_solution(Term) :-
    term_attvars(Term, Linked),
    include(is_boolean, Linked, Booleans),
    \+ \+ ( keep_boolean(Booleans),
            maplist(try_value, Booleans),
            include(is_finite, Linked, Others),
            labeling([ff], Others)
          ).

% Tells the integer constraints which of Vars are Booleans.
keep_boolean(Vars) :-
    include(is_boolean, Vars, Booleans),
    include(interval, Booleans, Numeric),
    Numeric ins 0..1.

is_boolean(Var) :-
    level(Var, _).

is_finite(Var) :-
    (   fd_var(Var)
    ->  fd_size(Var, Size),
        integer(Size)
    ;   get_attr(Var, '$symbols', _)
    ).

level(Var, Level) :-
    get_attr(Var, '$booleans', (Level-_)-_).

% Group holds all the variables of Formula, whose function is Own.
joined(Formula, Group, Own) :-
    must_be(acyclic, Formula),
    term_variables(Formula, Variables),
    maplist(enrol, Variables, Groups),
    order(Owner, _),
    foldl(merge, Groups, group(1, [], [], _, Owner), Group),
    function(Formula, Own).

enrol(Var, Group) :-
    (   get_attr(Var, '$booleans', _-Group)
    ->  true
    ;   new_level(Owner, Level),
        Member = Level-Var,
        Group = group(1, [Member], [], _, Owner),
        put_attr(Var, '$booleans', Member-Group)
    ).

% Next is the first level that no variable has.
order(Owner, Next) :-
    (   nb_current('$boolean_order', Order)
    ->  Order = Owner-Next
    ;   Next = 0,
        b_setval('$boolean_order', Owner-Next)
    ).

new_level(Owner, Level) :-
    order(Owner, Level),
    Next is Level+1,
    b_setval('$boolean_order', Owner-Next).

% Current is the group that has taken the place of Group, with levels of its own.
current(Group, Current) :-
    latest(Group, Latest),
    Latest = group(Function, Members, Formulas, Successor, Known),
    order(Owner, _),
    (   Known == Owner
    ->  Current = Latest
    ;   keysort(Members, InOrder),
        maplist(move_member, InOrder, Moves),
        '$bdd_move'(Moves, Function, Moved),
        Current = group(Moved, Members, Formulas, _, Owner),
        Successor = Current
    ).

move_member(Member, Old-New) :-
    arg(1, Member, Old),
    new_level(_, New),
    setarg(1, Member, New).

latest(Group, Latest) :-
    arg(4, Group, Successor),
    (   var(Successor)
    ->  Latest = Group
    ;   latest(Successor, Latest),
        setarg(4, Group, Latest)
    ).

merge(Some, Group, Merged) :-
    current(Some, Other),
    Other = group(Function1, Members1, Formulas1, Successor1, Owner),
    Group = group(Function2, Members2, Formulas2, Successor2, _),
    (   Successor1 == Successor2
    ->  Merged = Group
    ;   and(Function1, Function2, Function),
        join_lists(Members1, Members2, Members),
        join_lists(Formulas1, Formulas2, Formulas),
        Merged = group(Function, Members, Formulas, _, Owner),
        Successor1 = Merged,
        Successor2 = Merged
    ).

% Copies the shorter list.
join_lists(Xs, Ys, Joined) :-
    (   is_no_longer(Xs, Ys)
    ->  append(Xs, Ys, Joined)
    ;   append(Ys, Xs, Joined)
    ).

is_no_longer([], _).
is_no_longer([_|Xs], [_|Ys]) :-
    is_no_longer(Xs, Ys).

update(Group, Function) :-
    Function \== 0,
    arg(2, Group, Members),
    (   nb_current('$boolean_parameters', _)
    ->  pairs_keys(Members, Levels),
        '$bdd_exists'(Levels, Function, 1)
    ;   true
    ),
    '$bdd_forced'(Function, Forced),
    pairs_keys_values(Forced, Fixed, Values),
    without(Fixed, Function, Open),
    '$bdd_equal'(Open, Equal),
    pairs_keys_values(Equal, Repeated, Firsts),
    without(Repeated, Open, Rest),
    setarg(1, Group, Rest),
    maplist(member_at(Members), Firsts, Twins),
    append(Fixed, Repeated, Settled),
    append(Values, Twins, Targets),
    maplist(release(Members), Settled, Variables),
    (   member(Term, [Variables, Twins]),
        \+ maplist(is_plain, Term)
    ->  maplist(equate, Variables, Targets)
    ;   Variables = Targets
    ).

without([], Function, Function).
without([Level|Levels], Function, Rest) :-
    '$bdd_exists'([Level|Levels], Function, Rest).

member_at(Members, Level, Var) :-
    memberchk(Level-Var, Members).

release(Members, Level, Var) :-
    member_at(Members, Level, Var),
    (   level(Var, Level)
    ->  del_attr(Var, '$booleans')
    ;   true
    ).

% A member may just have been bound to a formula, of which the group has yet to hear.
is_plain(Term) :-
    \+ callable(Term).

equate(Left, Right) :-
    sat(Left =:= Right).

for_all_parameters(Function, Closed) :-
    (   nb_current('$boolean_parameters', Parameters)
    ->  pairs_values(Parameters, Levels),
        not(Function, Negated),
        '$bdd_exists'(Levels, Negated, Refuted),
        not(Refuted, Closed)
    ;   Closed = Function
    ).

attr_unify_hook(Member-Some, Value) :-
    (   ( Value == 0 ; Value == 1 )
    ->  current(Some, Group),
        arg(1, Group, Known),
        arg(1, Member, Level),
        '$bdd_restrict'(Level, Value, Known, Function)
    ;   joined(Value, Other, New),
        merge(Some, Other, Group),
        arg(1, Group, Known),
        arg(1, Member, Level),
        '$bdd_variable'(Level, Old),
        '$bdd_apply'(0b1001, Old, New, Same),
        and(Known, Same, Both),
        '$bdd_exists'([Level], Both, Function)
    ),
    update(Group, Function).

attribute_goals(Var) -->
    { get_attr(Var, '$booleans', _-Some),
      latest(Some, Group),
      Group = group(Function, _, Newest, _, _)
    },
    (   { Function == 1 }
    ->  [sat(Var =:= Var)]
    ;   { reverse(Newest, Formulas),
          setarg(3, Group, [])
        },
        foldl(sat_goal, Formulas)
    ).

sat_goal(Formula) -->
    (   { ground(Formula) }
    ->  []
    ;   [sat(Formula)]
    ).

and(Left, Right, Function) :-
    '$bdd_apply'(0b1000, Left, Right, Function).

or(Left, Right, Function) :-
    '$bdd_apply'(0b1110, Left, Right, Function).

not(Operand, Function) :-
    '$bdd_apply'(0b0110, Operand, 1, Function).

function(Formula, Function) :-
    (   level(Formula, Level)
    ->  '$bdd_variable'(Level, Function)
    ;   atom(Formula)
    ->  parameter_level(Formula, Level),
        '$bdd_variable'(Level, Function)
    ;   compound_function(Formula, Found)
    ->  Function = Found
    ;   domain_error(clpb_expr, Formula)
    ).

parameter_level(Atom, Level) :-
    (   nb_current('$boolean_parameters', Parameters)
    ->  true
    ;   Parameters = []
    ),
    (   memberchk(Atom-Known, Parameters)
    ->  Level = Known
    ;   length(Parameters, Count),
        Level is -1-Count,
        nb_setval('$boolean_parameters', [Atom-Level|Parameters])
    ).

compound_function(0, 0).
compound_function(1, 1).
compound_function(~Operand, Function) :-
    function(Operand, Inner),
    not(Inner, Function).
compound_function(+Operands, Function) :-
    last_first(Operands, Functions),
    foldl(or, Functions, 0, Function).
compound_function(*(Operands), Function) :-
    last_first(Operands, Functions),
    foldl(and, Functions, 1, Function).
compound_function(Var^Body, Function) :-
    function(Body, Inner),
    term_variables(Var, Variables),
    maplist(level, Variables, Levels),
    '$bdd_exists'(Levels, Inner, Function).
compound_function(card(Counts, Operands), Function) :-
    must_be(list(ground), Counts),
    last_first(Operands, Functions),
    length(Functions, Length),
    numlist(0, Length, Totals),
    maplist(is_allowed(Counts), Totals, Verdicts),
    foldl(count_one, Functions, Verdicts, [Function]).
compound_function(Formula, Function) :-
    compound(Formula),
    Formula =.. [Name, Left, Right],
    truth_table(Name, Table),
    function(Left, A),
    function(Right, B),
    '$bdd_apply'(Table, A, B, Function).

% Later variables lie deeper, so building from the last costs least.
last_first(Operands, Functions) :-
    must_be(list, Operands),
    reverse(Operands, Reversed),
    maplist(function, Reversed, Functions).

is_allowed(Counts, Total, Verdict) :-
    (   member(Count, Counts),
        (   Count = From-To
        ->  between(From, To, Total)
        ;   Count =:= Total
        )
    ->  Verdict = 1
    ;   Verdict = 0
    ).

% The Nth function says whether the count will be allowed, given N ones so far.
count_one(Operand, [Same|Higher], Earlier) :-
    foldl(choose(Operand), Higher, Earlier, Same, _).

choose(Operand, IfOne, Function, IfZero, IfOne) :-
    and(Operand, IfOne, High),
    '$bdd_apply'(0b0010, Operand, IfZero, Low),
    or(High, Low, Function).

truth_table(*, 0b1000).
truth_table(+, 0b1110).
truth_table(#, 0b0110).
truth_table(=\=, 0b0110).
truth_table(=:=, 0b1001).
truth_table(=<, 0b1011).
truth_table(>=, 0b1101).
truth_table(<, 0b0010).
truth_table(>, 0b0100).
