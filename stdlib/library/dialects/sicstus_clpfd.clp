% The constraints of SICStus's library(clpfd), made of those that are here.

%! domain(+Vars, +Low, +High)
%  The same as Vars ins Low..High.

domain(Vars, Low, High) :-
    Vars ins Low..High.

%! ?P #=> ?Q
%! ?P #<=> ?Q
%  The same as #==> and #<==>.

P #=> Q :-
    P #==> Q.

P #<=> Q :-
    P #<==> Q.

%! smt(+Formula)
%! fd_batch(:Constraints) is plain
%  Posts a formula of connectives, or each of a list of constraints.

smt(Formula) :-
    Formula #<==> 1.

fd_batch(Module:Constraints) :-
    maplist(call_in(Module), Constraints).

call_in(Module, Goal) :-
    call(Module:Goal).

%! count(?Value, +Vars, +Relation, ?Count)
%  The number of Vars that equal Value stands in Relation to Count.

count(Value, Vars, Relation, Count) :-
    must_be(list, Vars),
    maplist(is_equal(Value), Vars, Truths),
    sum(Truths, Relation, Count).

is_equal(Value, Var, Truth) :-
    Truth #<==> Var #= Value.

%! minimum(?Least, +Vars)
%! maximum(?Greatest, +Vars)
%! minimum_arg(+Vars, ?Index)
%! maximum_arg(+Vars, ?Index)
%  The least or the greatest of Vars, or the first place that has it.

minimum(Least, Vars) :-
    extreme(min, Vars, Least).

maximum(Greatest, Vars) :-
    extreme(max, Vars, Greatest).

extreme(Function, Vars, Value) :-
    must_be(list, Vars),
    Vars = [First|Others],
    foldl(applied(Function), Others, First, Expr),
    Value #= Expr.

applied(Function, Right, Left, Expr) :-
    Expr =.. [Function, Left, Right].

minimum_arg(Vars, Index) :-
    minimum(Least, Vars),
    first_place(Vars, Least, Index).

maximum_arg(Vars, Index) :-
    maximum(Greatest, Vars),
    first_place(Vars, Greatest, Index).

first_place(Vars, Value, Index) :-
    element(Index, Vars, Value),
    foldl(not_before(Value, Index), Vars, 1, _).

not_before(Value, Index, Var, Place, Next) :-
    Var #= Value #==> Index #=< Place,
    Next is Place+1.

%! table(+Tuples, +Rows)
%! table(+Tuples, +Rows, +Options)
%! relation(?X, +Pairs, ?Y)
%  The same as tuples_in/2, where a cell may also be a finite domain. Pairs has a
%  Key-Domain for each value of X. The options only tune SICStus.

table(Tuples, Rows) :-
    must_be(list(list), Rows),
    findall(Values, ( member(Row, Rows), maplist(cell_value, Row, Values) ), Relation),
    tuples_in(Tuples, Relation).

cell_value(Cell, Value) :-
    (   integer(Cell)
    ->  Value = Cell
    ;   Value in Cell,
        indomain(Value)
    ).

table(Tuples, Rows, Options) :-
    '$known_options'(Options, [order(_), method(_), nodes(_), consistency(_), on(_)]),
    table(Tuples, Rows).

relation(X, Pairs, Y) :-
    must_be(list(pair), Pairs),
    findall([Key, Domain], member(Key-Domain, Pairs), Rows),
    table([[X, Y]], Rows).

%! '$known_options'(+Options, +Patterns)

'$known_options'(Options, Patterns) :-
    must_be(list(nonvar), Options),
    (   member(Option, Options),
        \+ ( member(Pattern, Patterns), subsumes_term(Pattern, Option) )
    ->  domain_error(option, Option)
    ;   true
    ).

%! case(+Template, +Tuples, +Nodes)
%! case(+Template, +Tuples, +Nodes, +Options)
%  Each of Tuples, which are like Template, has a path from the first of Nodes to
%  a leaf. A node(Name,Var,Arcs) has arcs (Low..High)-Next, or Low..High in a leaf.

case(Template, Tuples, Nodes) :-
    must_be(list, Tuples),
    maplist(has_path(Template-Nodes), Tuples).

case(Template, Tuples, Nodes, Options) :-
    '$known_options'(Options, [on(_), prune(_)]),
    case(Template, Tuples, Nodes).

has_path(Graph, Tuple) :-
    copy_term_nat(Graph, Tuple-Nodes),
    maplist(node_truth, Nodes, Truths),
    Truths = [_-1|_],
    maplist(leads_to_leaf(Truths), Nodes, Truths).

node_truth(node(Name, _, _), Name-_).

leads_to_leaf(Truths, node(_, Var, Arcs), _-Truth) :-
    foldl(or_arc(Truths, Var), Arcs, 0, Any),
    Truth #<==> Any.

or_arc(Truths, Var, Arc, Others, Others #\/ Taken) :-
    (   Arc = (Low..High)-Next
    ->  memberchk(Next-Truth, Truths),
        Taken = (Var in Low..High #/\ Truth)
    ;   Arc = _.._
    ->  Taken = (Var in Arc)
    ;   domain_error(case_arc, Arc)
    ).

%! all_different(+Vars, +Options)
%! all_distinct(+Vars, +Options)
%! scalar_product(+Weights, +Vars, +Relation, ?Value, +Options)
%! automaton(?Sequence, ?Template, +Signature, +Nodes, +Arcs, +Counters, +Initials, ?Finals, +Options)
%  The same as without the options, of which consistency/1 and on/1 are known.

all_different(Vars, Options) :-
    only_tuning(Options),
    (   ( memberchk(consistency(domain), Options) ; memberchk(consistency(global), Options) )
    ->  all_distinct(Vars)
    ;   all_different(Vars)
    ).

all_distinct(Vars, Options) :-
    only_tuning(Options),
    all_distinct(Vars).

scalar_product(Weights, Vars, Relation, Value, Options) :-
    only_tuning(Options),
    scalar_product(Weights, Vars, Relation, Value).

automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals, Options) :-
    only_tuning(Options),
    automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals).

only_tuning(Options) :-
    '$known_options'(Options, [consistency(_), on(_)]).

%! scalar_product_reif(+Weights, +Vars, +Relation, ?Value, ?Truth)
%  Truth is 1 where scalar_product/4 holds, and otherwise 0.

scalar_product_reif(Weights, Vars, Relation, Value, Truth) :-
    scalar_product(Weights, Vars, #=, Sum),
    Comparison =.. [Relation, Sum, Value],
    Truth #<==> Comparison.

%! all_equal(+Vars)
%! all_different_except_0(+Vars)
%! all_distinct_except_0(+Vars)
%  All of Vars are equal, or no two are unless they are 0.

all_equal(Vars) :-
    chain(Vars, #=).

all_different_except_0(Vars) :-
    must_be(list, Vars),
    (   few_values(Vars, Values)
    ->  maplist(allowed_count(Vars), Values, Counts),
        global_cardinality(Vars, Counts)
    ;   '$each_pair'(differ_unless_0, Vars)
    ).

% Counts also see that many variables cannot share few values, which pairs do not.
few_values(Vars, Values) :-
    foldl(add_domain, Vars, {0}, Union),
    Any in Union,
    fd_size(Any, Size),
    length(Vars, Count),
    integer(Size),
    Size =< 4*Count,
    findall(Any, indomain(Any), Values).

add_domain(Var, Others, Others\/Domain) :-
    fd_dom(Var, Domain).

allowed_count(Vars, Value, Value-Count) :-
    (   Value =:= 0
    ->  length(Vars, Most)
    ;   Most = 1
    ),
    Count in 0..Most.

all_distinct_except_0(Vars) :-
    all_different_except_0(Vars).

differ_unless_0(X, Y) :-
    X #= 0 #\/ X #\= Y.

%! symmetric_all_different(+Vars)
%! symmetric_all_distinct(+Vars)
%  The Ith of Vars is J exactly where the Jth is I.

symmetric_all_different(Vars) :-
    inverse(Vars, Vars).

symmetric_all_distinct(Vars) :-
    all_distinct(Vars),
    inverse(Vars, Vars).

%! '$each_pair'(:Goal, +List)

'$each_pair'(Goal, List) :-
    (   List = [First|Others]
    ->  maplist(call(Goal, First), Others),
        '$each_pair'(Goal, Others)
    ;   true
    ).

%! assignment(?Xs, ?Ys)
%! assignment(?Xs, ?Ys, +Options)
%  The same as inverse/2. With circuit(true) Xs is a circuit. With
%  cost(Cost,Matrix), Cost is the sum of the entries that Xs picks from the rows.

assignment(Xs, Ys) :-
    inverse(Xs, Ys).

assignment(Xs, Ys, Options) :-
    '$known_options'(Options, [consistency(_), on(_), circuit(_), cost(_, _)]),
    inverse(Xs, Ys),
    (   memberchk(circuit(true), Options)
    ->  circuit(Xs)
    ;   true
    ),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  maplist(element, Xs, Matrix, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).

%! circuit(+Successors, ?Predecessors)
%  A circuit in both directions.

circuit(Successors, Predecessors) :-
    inverse(Successors, Predecessors),
    circuit(Successors).

%! sorting(+Xs, ?Places, ?Ys)
%  Ys is Xs in ascending order, and Places says where each of Xs went.

sorting(Xs, Places, Ys) :-
    must_be(list, Xs),
    same_length(Xs, Places),
    same_length(Xs, Ys),
    inverse(Places, Sources),
    chain(Ys, #=<),
    maplist(at(Ys), Places, Xs),
    maplist(at(Xs), Sources, Ys),
    maplist(ranked(Xs), Places, Xs).

at(List, Index, Value) :-
    element(Index, List, Value).

% This fixes Ys once Xs is known, even where equal values leave Places open.
ranked(Xs, Place, X) :-
    maplist(compared(X), Xs, Below, NotAbove),
    sum(Below, #<, Place),
    sum(NotAbove, #>=, Place).

compared(X, Other, Below, NotAbove) :-
    Below #<==> Other #< X,
    NotAbove #<==> Other #=< X.

%! lex_chain(+Lists, +Options)
%  The same as lex_chain/1. With op(#<) the lists also differ, and with increasing
%  each ascends strictly.

lex_chain(Lists, Options) :-
    '$known_options'(Options, [op(#<), op(#=<), increasing, global(_)]),
    (   memberchk(op(#<), Options),
        Lists = [First|Others]
    ->  foldl(strictly_after, Others, First, _)
    ;   lex_chain(Lists)
    ),
    (   memberchk(increasing, Options)
    ->  maplist(ascending, Lists)
    ;   true
    ).

strictly_after(Next, Previous, Next) :-
    append(Previous, [1], Lower),
    append(Next, [0], Higher),
    lex_chain([Lower, Higher]).

ascending(Vars) :-
    chain(Vars, #<).

%! value_precede_chain(+Values, +Vars)
%  Each of Values occurs in Vars only after the one before it has.

value_precede_chain(Values, Vars) :-
    must_be(list(integer), Values),
    (   Values = [First|Others]
    ->  foldl(precede(Vars), Others, First, _)
    ;   true
    ).

precede(Vars, Later, Earlier, Later) :-
    foldl(has_seen(Earlier, Later), Vars, 0, _).

has_seen(Earlier, Later, Var, Before, After) :-
    Var #= Later #==> Before,
    After #<==> Before #\/ Var #= Earlier.

%! seq_precede_chain(+Vars)
%  Each integer above 1 occurs in Vars only after the one below it has.

seq_precede_chain(Vars) :-
    must_be(list, Vars),
    foldl(at_most_next, Vars, 0, _).

at_most_next(Var, Greatest, Next) :-
    Var #=< Greatest+1,
    Next #= max(Greatest, Var).

%! bin_packing(+Items, +Bins)
%  Each item(Bin,Size) goes into some bin(Bin,Load), whose sizes add up to Load.

bin_packing(Items, Bins) :-
    maplist(item_parts, Items, Places, Sizes),
    maplist(bin_load(Places, Sizes), Bins, Names, Loads),
    list_to_fdset(Names, Domain),
    Places ins Domain,
    sum(Sizes, #=, Total),
    sum(Loads, #=, Total).

item_parts(item(Bin, Size), Bin, Size).

bin_load(Places, Sizes, bin(Name, Load), Name, Load) :-
    maplist(is_equal(Name), Places, Truths),
    scalar_product(Sizes, Truths, #=, Load).

%! bool_and(+Literals, ?Truth)
%! bool_or(+Literals, ?Truth)
%! bool_xor(+Literals, ?Truth)
%  Truth says whether all, some or an odd number of Literals hold. Each is 0, 1, a
%  variable or its negation by #\.

bool_and(Literals, Truth) :-
    connected(#/\, 1, Literals, Truth).

bool_or(Literals, Truth) :-
    connected(#\/, 0, Literals, Truth).

bool_xor(Literals, Truth) :-
    connected(#\, 0, Literals, Truth).

connected(Connective, Unit, Literals, Truth) :-
    must_be(list, Literals),
    foldl(applied(Connective), Literals, Unit, Formula),
    Truth #<==> Formula.

%! bool_channel(+Literals, ?Var, +Relation, +Offset)
%  The Nth of Literals, counting from 0, says whether Var stands in Relation to N+Offset.

bool_channel(Literals, Var, Relation, Offset) :-
    must_be(list, Literals),
    foldl(channel(Var, Relation), Literals, Offset, _).

channel(Var, Relation, Literal, Value, Next) :-
    Comparison =.. [Relation, Var, Value],
    Literal #<==> Comparison,
    Next is Value+1.

%! fd_min(?Var, -Least) is reflection
%! fd_max(?Var, -Greatest) is reflection
%  The same as fd_inf/2 and fd_sup/2.

fd_min(Var, Least) :-
    fd_inf(Var, Least).

fd_max(Var, Greatest) :-
    fd_sup(Var, Greatest).

%! fd_statistics is plain
%! fd_statistics(?Key, -Count) is plain
%  Counts since the last call, printed on standard error or given: resumptions
%  of propagators and backtracks. entailments, prunings and constraints are not
%  counted, and are 0.

fd_statistics :-
    forall(counter(Key, _, Title),
           ( fd_statistics(Key, Count),
             format(user_error, "~w: ~d~n", [Title, Count])
           )).

fd_statistics(Key, Count) :-
    counter(Key, Source, _),
    (   Source == none
    ->  Count = 0
    ;   statistics(Source, Total),
        atom_concat('$fd_', Key, Flag),
        flag(Flag, Before, Total),
        Count is Total-Before
    ).

counter(resumptions, propagations, 'Resumptions').
counter(entailments, none, 'Entailments').
counter(prunings, none, 'Prunings').
counter(backtracks, failures, 'Backtracks').
counter(constraints, none, 'Constraints created').
