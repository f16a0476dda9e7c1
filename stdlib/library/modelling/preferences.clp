% Named and soft constraints, and what follows from giving some of them up.
%
% Such a constraint has a 0/1 variable that says whether it holds, and is noted
% as rule(Kind, Name, Holds, Cost), where Kind is hard or soft. The global
% variable '$rules' has the rules that no search has decided yet, the latest
% first. While '$relaxing' is true, '$all_rules' has every rule.

%! named(+Name, :Constraint)
%! named(+Name, :Constraint, +Cost)
%  Posts Constraint, which may be any goal that states constraints. why/1, relax/2
%  and check_plan/3 report it by Name, such as leave(ann,12). Constraints with one
%  name count as one. Giving it up in relax/2 costs 1, or the integer Cost.

named(Name, Constraint) :-
    named(Name, Constraint, 1).

named(Name, Module:Constraint, Cost) :-
    (   nb_current('$why', _)
    ->  '$log_by_name'(Name, all(Module:[Constraint]))
    ;   nb_current('$relaxing', true)
    ->  must_be(positive_integer, Cost),
        truth(Module:Constraint, Holds),
        add_rule(rule(hard, Name, Holds, Cost))
    ;   all(Module:[Constraint])
    ).

%! soft(+Name, :Constraint, ?Cost)
%  Constraint should hold, and the integer expression Cost is paid where it does
%  not. optimize/2 makes the sum of these costs least. Constraint may be any goal
%  that states constraints.

% No soft constraint is part of a conflict, so why/1 has no need to see it.
soft(_, _, _) :-
    nb_current('$why', _),
    !.
soft(Name, Module:Constraint, Cost) :-
    (   formula(Module, Constraint, Formula)
    ->  '$post_shown_as'(Holds #<==> Formula, soft(Name, Constraint, Cost)),
        '$defined'(Holds)
    ;   truth(Module:Constraint, Holds)
    ),
    (   integer(Cost)
    ->  Amount = Cost
    ;   Amount #= Cost
    ),
    add_rule(rule(soft, Name, Holds, Amount)).

add_rule(Rule) :-
    push('$rules', Rule),
    (   nb_current('$relaxing', true)
    ->  push('$all_rules', Rule)
    ;   true
    ).

push(Key, Item) :-
    items(Key, Items),
    b_setval(Key, [Item|Items]).

items(Key, Items) :-
    (   nb_current(Key, Found)
    ->  Items = Found
    ;   Items = []
    ).

%! '$take_rules'(-Rules, -HardCost, -SoftCost)
%  Rules are those that no search has decided, in order. The costs are lists of
%  expressions to add up.

'$take_rules'(Rules, HardCost, SoftCost) :-
    items('$rules', Reversed),
    b_setval('$rules', []),
    reverse(Reversed, Rules),
    costs(Rules, HardCost, SoftCost).

costs(Rules, HardCost, SoftCost) :-
    partition(is_hard, Rules, Hard, Soft),
    map_list_to_pairs(arg(2), Hard, Named),
    keysort(Named, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(group_cost, Groups, HardCost),
    maplist(rule_cost, Soft, SoftCost).

is_hard(rule(hard, _, _, _)).

rule_cost(rule(_, _, Holds, Cost), Cost*(1-Holds)).

group_cost(_-Rules, Cost*(1-min(Holds))) :-
    maplist(arg(3), Rules, Holds),
    maplist(arg(4), Rules, Costs),
    max_list(Costs, Cost).

%! '$broken_names'(+Rules, -Names)

'$broken_names'(Rules, Names) :-
    include(is_broken, Rules, Broken),
    maplist(arg(2), Broken, All),
    list_to_set(All, Names).

is_broken(rule(_, _, Holds, _)) :-
    Holds == 0.

%! relax(:Model, -Names)
%! relax(:Model, -Names, -Cost)
%  Runs Model once, and gives up the cheapest set of its named constraints that
%  lets it have a solution. Names is that set, and [] where Model has a solution
%  anyway. It fails where the constraints without names conflict.

relax(Model, Names) :-
    relax(Model, Names, _).

relax(Model, Names, Cost) :-
    relaxed(Model, Rules),
    include(is_hard, Rules, Hard),
    '$broken_names'(Hard, Names),
    costs(Hard, Costs, _),
    Cost #= sum(Costs).

%! check_plan(:Model)
%! check_plan(:Model, -Broken, -Cost)
%  Model is called with a plan in place of its variables, as in roster(Plan).
%  Broken has Name-hard for each named constraint that the plan breaks, and
%  Name-Penalty for each soft one. Cost is the sum of the penalties. Open cells of
%  the plan are filled in the best way. It fails where the plan breaks a
%  constraint without a name, which why/1 then shows. check_plan/1 prints all this.

check_plan(Model) :-
    (   check_plan(Model, Broken, Cost)
    ->  forall(member(Name-Penalty, Broken), print_broken(Name, Penalty)),
        (   memberchk(_-hard, Broken)
        ->  format("~NThe plan is not valid. Its soft constraints cost ~d.~n", [Cost])
        ;   format("~NThe plan is valid, and costs ~d.~n", [Cost])
        )
    ;   format("~NThe plan breaks a constraint that has no name. why/1 shows which.~n"),
        fail
    ).

print_broken(Name, Penalty) :-
    (   Penalty == hard
    ->  format("~N  breaks ~q~n", [Name])
    ;   format("~N  pays ~d for ~q~n", [Penalty, Name])
    ).

check_plan(Model, Broken, Cost) :-
    relaxed(Model, Rules),
    partition(is_hard, Rules, Hard, Soft),
    '$broken_names'(Hard, Names),
    findall(Name-hard, member(Name, Names), Broken0),
    findall(Name-Penalty, ( member(rule(_, Name, Holds, Penalty), Soft), Holds == 0 ), Paid),
    append(Broken0, Paid, Broken),
    pairs_values(Paid, Penalties),
    Cost #= sum(Penalties).

% Rules are all those of Model, and are decided.
relaxed(Model, Rules) :-
    Keys = ['$relaxing', '$rules', '$all_rules'],
    maplist(items, Keys, Outer),
    maplist(b_setval, Keys, [true, [], []]),
    call(Model),
    '$decide_rules'([], Model),
    !,
    b_getval('$all_rules', Reversed),
    reverse(Reversed, Rules),
    maplist(b_setval, Keys, Outer).

%! '$decide_rules'(+Options, +Term)
%  Decides which of the open rules hold, before a search that knows nothing of
%  them. Options are those of that search, and Term has its variables.

'$decide_rules'(Options, Term) :-
    items('$rules', Rules),
    (   Rules == []
    ->  true
    ;   findall(time_limit(Seconds), member(time_limit(Seconds, _), Options), Limit),
        findall(Rules, once(optimize(Term, Limit)), [Rules]),
        b_setval('$rules', [])
    ).

% Holds is 1 only where Goal holds. For a formula it is 1 exactly there.
truth(Module:Goal, Holds) :-
    (   formula(Module, Goal, Formula)
    ->  Holds #<==> Formula,
        '$defined'(Holds)
    ;   Goal = Inner:Plain
    ->  truth(Inner:Plain, Holds)
    ;   Goal = (First, Second)
    ->  truth_of_all([First, Second], Module, Holds)
    ;   Goal = (If -> Then ; Else)
    ->  (   Module:If
        ->  truth(Module:Then, Holds)
        ;   truth(Module:Else, Holds)
        )
    ;   Goal = (If -> Then)
    ->  truth(Module:(If -> Then ; false), Holds)
    ;   Goal = (Either ; Or)
    ->  truth(Module:Either, Left),
        truth(Module:Or, Right),
        Holds #= max(Left, Right)
    ;   is_list(Goal)
    ->  truth_of_all(Goal, Module, Holds)
    ;   Goal = all(Goals),
        '$home'(Module, Goal, system)
    ->  array_cells(Goals, Each),
        truth_of_all(Each, Module, Holds)
    ;   functor(Goal, Name, _),
        sub_atom(Name, 0, _, _, '$notation_')
    ->  call(Module:Goal),
        Holds = 1
    ;   truth_on_copies(Module:Goal, Holds)
    ).

% The goals after one that fails are not called, as in a conjunction.
truth_of_all(Goals, Module, Holds) :-
    truths(Goals, Module, Truths),
    Holds #<==> all(Truths).

truths([], _, []).
truths([Goal|Goals], Module, [Holds|Truths]) :-
    truth(Module:Goal, Holds),
    (   Holds == 0
    ->  Truths = []
    ;   truths(Goals, Module, Truths)
    ).

% Formula can be an operand of #<==>, and means what Goal does.
formula(Module, Goal, Formula) :-
    (   ( var(Goal) ; integer(Goal) ; Goal == true ; Goal == false )
    ->  Formula = Goal
    ;   compound(Goal),
        '$home'(Module, Goal, system),
        compound_formula(Goal, Module, Found)
    ->  Formula = Found
    ).

compound_formula(all(Goals), Module, all(Formulas)) :-
    !,
    array_cells(Goals, Each),
    maplist(formula(Module), Each, Formulas).
compound_formula(Var in Domain, _, Var in Set) :-
    !,
    (   is_list(Domain)
    ->  maplist(integer, Domain),
        list_to_fdset(Domain, Set)
    ;   Set = Domain
    ).
compound_formula(Vars ins Domain, Module, Formula) :-
    array_cells(Vars, Cells),
    maplist(membership(Domain), Cells, Goals),
    formula(Module, all(Goals), Formula).
compound_formula(Left = Right, _, Left #= Right) :-
    maplist(is_integer_term, [Left, Right]).
compound_formula(dif(Left, Right), _, Left #\= Right) :-
    maplist(is_integer_term, [Left, Right]).
compound_formula(sum(Vars, Relation, Total), _, Formula) :-
    Formula =.. [Relation, sum(Vars), Total].
compound_formula(scalar_product(Weights, Vars, Relation, Total), _, Formula) :-
    maplist(array_cells, [Weights, Vars], [Left, Right]),
    maplist(product, Left, Right, Products),
    Formula =.. [Relation, sum(Products), Total].
compound_formula(all_different(Vars), _, Formula) :-
    pairwise_different(Vars, Formula).
compound_formula(all_distinct(Vars), _, Formula) :-
    pairwise_different(Vars, Formula).
compound_formula(Goal, _, Goal) :-
    '$is_formula'(Goal).

membership(Domain, Var, Var in Domain).

product(Weight, Var, Weight*Var).

is_integer_term(Term) :-
    (   integer(Term)
    ->  true
    ;   fd_var(Term)
    ).

% A longer list has too many pairs.
pairwise_different(Vars, all(Differences)) :-
    array_cells(Vars, Cells),
    length(Cells, Length),
    Length =< 40,
    \+ ( member(Cell, Cells),
         ( atom(Cell) ; get_attr(Cell, '$symbols', _) )
       ),
    Differences = [A #\= B || append(_, [A|Later], Cells), B in Later].

% Any other goal is posted on copies of its variables, which equal the originals
% where Holds is 1. The copies must have a solution, or they would leave the whole
% model without one.
truth_on_copies(Goal, Holds) :-
    term_variables(Goal, Vars),
    copy_term_nat(Vars-Goal, Copies-Copy),
    maplist(copy_domain, Vars, Copies),
    (   call(Copy),
        \+ \+ has_solution(Copies)
    ->  Holds in 0..1,
        term_variables(Copies, Open),
        (   Open == Copies
        ->  Which = changed
        ;   Which = all
        ),
        foldl(link(Holds, Which), Vars, Copies, Links, []),
        (   Links == []
        ->  Holds = 1
        ;   maplist(call, Links)
        )
    ;   Holds = 0
    ).

copy_domain(Var, Copy) :-
    (   ( fd_var(Var) ; get_attr(Var, '$symbols', _) )
    ->  fd_dom(Var, Domain),
        Copy in Domain
    ;   interval(Var)
    ->  domain(Var, Type),
        Copy::Type
    ;   true
    ).

has_solution(Copies) :-
    b_setval('$relaxing', false),
    term_variables(Copies, Open),
    include(is_constrained, Open, Constrained),
    '$finite_variables'(Constrained, Finite),
    labeling([auto], Finite).

is_constrained(Var) :-
    fd_degree(Var, Degree),
    Degree > 0.

% A variable that had no constraints, and gets none, is a result of the goal.
link(Holds, Which, Var, Copy) -->
    (   { \+ attvar(Var), \+ fd_var(Var), \+ interval(Var), \+ fd_var(Copy) }
    ->  { Var = Copy }
    ;   { Which == changed, is_unchanged(Var, Copy) }
    ->  []
    ;   { is_integer_term(Copy), \+ get_attr(Var, '$symbols', _) }
    ->  [Holds #==> Var #= Copy]
    ;   [freeze(Holds, user:( Holds =:= 1 -> Var = Copy ; true ))]
    ).

is_unchanged(Var, Copy) :-
    fd_var(Var),
    \+ is_constrained(Copy),
    \+ get_attrs(Copy, _),
    fd_dom(Var, Domain),
    fd_dom(Copy, Domain).
