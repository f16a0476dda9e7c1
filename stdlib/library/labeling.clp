% Search. The solver does it, unless a suspended goal must see each step.

%! label(+Vars)
%  The same as labeling([], Vars).

label(Vars) :-
    '$expect_finite'(Vars),
    search([], Vars).

%! labeling(+Options, +Vars)
%  Tries values for Vars, which have finite domains, until all constraints hold.
%  Which variable comes next: leftmost, ff (the smallest domain), ffc (of those,
%  the most constrained), min (the least lower bound) or max (the greatest upper
%  bound). Which value comes first: up or down. How to branch: step (one value
%  or the rest), enum (each value) or bisect. The first of each is the default.
%  min(Expr) and max(Expr) give the solutions in order of Expr, the best first.

labeling(Options, Vars) :-
    must_be(list, Options),
    '$expect_finite'(Vars),
    foldl(check_option(Options), Options, [], _),
    maplist(setting, Options, Settings),
    search(Settings, Vars).

check_option(Options, Option, Seen, [Kind-Option|Seen]) :-
    (   var(Option)
    ->  instantiation_error(Option)
    ;   option_kind(Option, Kind)
    ->  true
    ;   domain_error(labeling_option, Option)
    ),
    (   Kind \== objective,
        memberchk(Kind-Other, Seen)
    ->  (   Other == Option
        ->  domain_error(nonrepeating_labeling_options, Options)
        ;   domain_error(consistent_labeling_options, Options)
        )
    ;   true
    ).

option_kind(leftmost, selection).
option_kind(ff, selection).
option_kind(ffc, selection).
option_kind(min, selection).
option_kind(max, selection).
option_kind(up, order).
option_kind(down, order).
option_kind(step, branching).
option_kind(enum, branching).
option_kind(bisect, branching).
option_kind(min(_), objective).
option_kind(max(_), objective).

setting(min(Expr), minimize(Value)) :-
    !,
    Value #= Expr.
setting(max(Expr), maximize(Value)) :-
    !,
    Value #= Expr.
setting(Option, Option).

search(Settings, Vars) :-
    (   '$is_watched'(Vars)
    ->  include(is_objective, Settings, Objectives),
        chosen(selection, Settings, leftmost, Selection),
        chosen(order, Settings, up, Order),
        chosen(branching, Settings, step, Branching),
        in_order(Objectives, steps(Vars, Selection, Order, Branching))
    ;   '$search'(Settings, Vars)
    ).

is_objective(minimize(_)).
is_objective(maximize(_)).

chosen(Kind, Settings, Default, Option) :-
    (   member(Option, Settings),
        option_kind(Option, Kind)
    ->  true
    ;   Option = Default
    ).

in_order([], Search) :-
    call(Search).
in_order([Objective|Others], Search) :-
    arg(1, Objective, Value),
    '$optimum'(Objective, Search, Best),
    (   Value = Best,
        in_order(Others, Search)
    ;   Value #\= Best,
        in_order([Objective|Others], Search)
    ).

%! '$optimum'(+Objective, :Search, -Best)
%  Best is the best value of minimize(Value) or maximize(Value) after Search.

'$optimum'(Objective, Search, Best) :-
    arg(1, Objective, Value),
    findall(Value, once(Search), [First]),
    must_be(integer, First),
    improve(Objective, Search, First, Best).

improve(Objective, Search, Known, Best) :-
    arg(1, Objective, Value),
    (   findall(Value, once((better(Objective, Known), Search)), [Next])
    ->  must_be(integer, Next),
        improve(Objective, Search, Next, Best)
    ;   Best = Known
    ).

better(minimize(Value), Known) :-
    Value #< Known.
better(maximize(Value), Known) :-
    Value #> Known.

steps([], _, _, _).
steps([First|Others], Selection, Order, Branching) :-
    (   nonvar(First)
    ->  steps(Others, Selection, Order, Branching)
    ;   select_variable(Selection, First, Others, Var),
        branch(Branching, Order, Var),
        steps([First|Others], Selection, Order, Branching)
    ).

select_variable(leftmost, First, _, First) :-
    !.
select_variable(Selection, First, Others, Var) :-
    include(var, [First|Others], Open),
    map_list_to_pairs(rank(Selection), Open, Ranked),
    keysort(Ranked, [_-Var|_]).

rank(ff, Var, Size) :-
    fd_size(Var, Size).
rank(ffc, Var, Size-Rank) :-
    fd_size(Var, Size),
    fd_degree(Var, Degree),
    Rank is -Degree.
rank(min, Var, Least) :-
    fd_inf(Var, Least).
rank(max, Var, Rank) :-
    fd_sup(Var, Greatest),
    Rank is -Greatest.

branch(_, Order, Var) :-
    get_attr(Var, '$symbols', Values),
    !,
    (   Order == down
    ->  reverse(Values, Ordered)
    ;   Ordered = Values
    ),
    member(Var, Ordered).
branch(step, Order, Var) :-
    first_value(Order, Var, Value),
    (   Var = Value
    ;   Var #\= Value
    ).
branch(enum, Order, Var) :-
    fd_dom(Var, Domain),
    '$ranges'(Domain, Ranges),
    range_value(Order, Ranges, Value),
    Var = Value.
branch(bisect, Order, Var) :-
    fd_inf(Var, Least),
    fd_sup(Var, Greatest),
    Middle is min((Least+Greatest)//2, Greatest-1),
    (   Order == up
    ->  ( Var #=< Middle ; Var #> Middle )
    ;   ( Var #> Middle ; Var #=< Middle )
    ).

first_value(up, Var, Value) :-
    fd_inf(Var, Value).
first_value(down, Var, Value) :-
    fd_sup(Var, Value).

range_value(up, Ranges, Value) :-
    member(Low-High, Ranges),
    between(Low, High, Value).
range_value(down, Ranges, Value) :-
    reverse(Ranges, Descending),
    member(Low-High, Descending),
    between(Low, High, Mirrored),
    Value is Low+High-Mirrored.
