% Arrays, and what comprehensions and subscripts need while they run. They are
% compiled in src/modelling.
%
% A constraint that is called in the module '$observed' is seen by why/1 and
% explain/1, as if the program had stated it.

%! array(?Array, ?Dimensions)
%! array(?Array, ?Dimensions, +Domain)
%  Array has a variable for each combination of indices. Dimensions has a range
%  such as 0..N-1, a length or a list of ground keys for each dimension, as in
%  array(X, [[ann,bob], 1..7], 0..3). One range or length needs no list. Domain is
%  as for ins/2, or a type of ::/2 such as real(0,1). X[ann,2] is then a cell,
%  X[ann,*] a row and X[*,2] a column. An Array that is given must have these
%  dimensions, and gives them where they are unbound.

array(Array, Dimensions) :-
    (   var(Array)
    ->  new_array(Dimensions, Array)
    ;   dimensions(Array, Own),
        (   ground(Dimensions)
        ->  check_dimensions(Own, Dimensions)
        ;   Dimensions = Own
        )
    ),
    (   '$observed_site'(Site)
    ->  '$note_array'(Site, Array)
    ;   true
    ).

array(Array, Dimensions, Domain) :-
    array(Array, Dimensions),
    array_cells(Array, Cells),
    must_be(nonvar, Domain),
    (   functor(Domain, Name, _),
        memberchk(Name, [real, integer, boolean])
    ->  '$observed':(Cells::Domain)
    ;   '$range_bounds'(Domain, Low0, High0)
    ->  maplist(bound, [Low0, High0], [Low, High]),
        '$observed':(Cells ins Low..High)
    ;   '$observed':(Cells ins Domain)
    ).

bound(Expr, Bound) :-
    (   atom(Expr)
    ->  Bound = Expr
    ;   Bound is Expr
    ).

new_array(Dimensions, Array) :-
    (   is_list(Dimensions)
    ->  '$new_array'(Dimensions, Array)
    ;   '$new_array'([Dimensions], Array)
    ).

dimensions(Array, Dimensions) :-
    (   '$is_array'(Array)
    ->  Array = array(Axes, _),
        maplist(dimension, Axes, Dimensions)
    ;   must_be(list, Array),
        list_dimensions(Array, Dimensions)
    ).

dimension(Axis, Dimension) :-
    (   Axis = _.._
    ->  Dimension = Axis
    ;   Axis =.. [_|Dimension]
    ).

list_dimensions(List, [1..Length|Inner]) :-
    length(List, Length),
    (   List = [First|Others],
        is_list(First)
    ->  list_dimensions(First, Inner),
        (   member(Other, Others),
            \+ ( is_list(Other), list_dimensions(Other, Inner) )
        ->  domain_error(rectangular_array, List)
        ;   true
        )
    ;   Inner = []
    ).

% Keys may come in another order, as they do in a plan that was read from a file.
check_dimensions(Own, Dimensions) :-
    (   is_list(Dimensions)
    ->  Wanted = Dimensions
    ;   Wanted = [Dimensions]
    ),
    (   maplist(same_indices, Own, Wanted)
    ->  true
    ;   Advice = 'the array is given, with other indices; those of a nested list count from 1',
        throw(error(domain_error(Wanted, Own), context(array/3, Advice)))
    ).

same_indices(Dimension1, Dimension2) :-
    maplist(sorted_indices, [Dimension1, Dimension2], [Indices, Indices]).

sorted_indices(Dimension, Sorted) :-
    '$new_array'([Dimension], Array),
    '$array_keys'(Array, [Indices]),
    msort(Indices, Sorted).

%! all(:Goals)
%  Calls each goal of a list, an array or a comprehension, and keeps their
%  constraints: all([X[I] #< X[I+1] || I in 1..N-1]). A 0/1 variable among them
%  becomes 1. As an operand of a connective such as #==>, it is their conjunction.

all(Module:Goals) :-
    (   is_list(Goals)
    ->  call_each(Goals, Module)
    ;   '$is_array'(Goals)
    ->  array_cells(Goals, Cells),
        call_each(Cells, Module)
    ;   must_be(list, Goals)
    ).

call_each([], _).
call_each([Goal|Goals], Module) :-
    (   compound(Goal)
    ->  (   Goal = [_|_]
        ->  all(Module:Goal)
        ;   call(Module:Goal)
        )
    ;   ( var(Goal) ; integer(Goal) )
    ->  '$observed':(Goal #= 1)
    ;   Goal == []
    ->  true
    ;   call(Module:Goal)
    ),
    call_each(Goals, Module).

%! '$notation_rounds'(+Qualifiers, -Rounds)
%  Rounds is a chain with a term for each solution of the closure Qualifiers. The
%  constraints on local variables are stated again for their copies.

'$notation_rounds'(Qualifiers, Rounds) :-
    '$open_rounds'(Collector),
    (   '$guard_variables',
        call(Qualifiers, Round),
        '$refuses_round'(Collector, Round, Constrained),
        (   Constrained == []
        ->  true
        ;   '$residual_goals'(Constrained, Residual),
            '$add_constrained_round'(Collector, Round, Residual),
            fail
        ),
        !,
        arg(3, Collector, [Variable]),
        '$shared_variable_error'(Qualifiers, Variable)
    ;   arg(1, Collector, Rounds),
        arg(2, Collector, Goals),
        call_each(Goals, user)
    ).

%! '$generate'(?Item, +Set)
%  The qualifier Item in Set.

'$generate'(Item, Set) :-
    '$generated'(Set, Values),
    (   Values = Low..High
    ->  (   compound(Item)
        ->  Number is Item
        ;   Number = Item
        ),
        between(Low, High, Number)
    ;   member(Item, Values)
    ).

%! '$choose'(+Indices, +Items, -Value)
%  Value is the one of Items that unknown indices select. Indices has Index-Set for
%  each, and Items are in the order of their combinations.

'$choose'(Indices, Items, Value) :-
    maplist(place, Indices, Places),
    (   Places = [Only-_]
    ->  Place = Only
    ;   foldl(add_place, Places, 1, Expr),
        '$observed':(Place #= Expr),
        '$defined'(Place)
    ),
    item_at(Place, Items, Value).

% Place counts from 1 to Count.
place(Index-Set, Place-Count) :-
    (   Set = Low..High
    ->  Count is High-Low+1,
        (   var(Index),
            Low =:= 1
        ->  Place = Index
        ;   Offset is Low-1,
            '$observed':(Place+Offset #= Index),
            '$defined'(Place)
        ),
        '$observed':(Place in 1..Count)
    ;   length(Set, Count),
        (   var(Index)
        ->  Key = Index
        ;   '$observed':(Key #= Index),
            '$defined'(Key)
        ),
        (   maplist(integer, Set)
        ->  '$observed':element(Place, Set, Key)
        ;   '$observed':(Key in Set),
            '$observed':(Place in 1..Count),
            freeze(Key, system:nth1(Place, Set, Key)),
            freeze(Place, system:nth1(Place, Set, Key))
        ),
        '$defined'(Place)
    ).

add_place(Place-Count, Outer, (Outer-1)*Count+Place).

% Rows are selected cell by cell. An item that is no integer waits for its place.
item_at(Place, Items, Value) :-
    (   maplist(is_integer_valued, Items)
    ->  '$observed':element(Place, Items, Value),
        '$defined'(Value)
    ;   \+ maplist(is_ground_pair, Items),
        maplist(is_integer_expression, Items)
    ->  maplist(expression_value, Items, Values),
        item_at(Place, Values, Value)
    ;   maplist(as_list, Items, [First|Others]),
        maplist(same_length(First), Others)
    ->  transpose([First|Others], Columns),
        maplist(item_at(Place), Columns, Value)
    ;   (   maplist(atom, Items)
        ->  '$observed':(Value in Items)
        ;   true
        ),
        freeze(Place, system:nth1(Place, Items, Value))
    ).

is_integer_valued(Item) :-
    (   var(Item)
    ->  \+ get_attr(Item, '$symbols', _),
        (   fd_var(Item)
        ->  true
        ;   \+ interval(Item)
        )
    ;   integer(Item)
    ).

% Pairs such as 1-2 are data more often than they are differences.
is_ground_pair(Item) :-
    ground(Item),
    Item = _-_.

is_integer_expression(Item) :-
    (   compound(Item)
    ->  term_variables(Item, Vars),
        maplist(is_integer_valued, Vars),
        copy_term_nat(Item, Copy),
        \+ \+ catch(_ #= Copy, error(_, _), fail)
    ;   is_integer_valued(Item)
    ).

expression_value(Item, Value) :-
    (   compound(Item)
    ->  '$observed':(Value #= Item),
        '$defined'(Value)
    ;   Value = Item
    ).

as_list(Row, List) :-
    (   '$is_array'(Row)
    ->  '$array_rows'(Row, List)
    ;   is_list(Row),
        List = Row
    ).

%! '$defined'(?Var)
%  Notes that other variables determine Var, so that optimize/2 need not label it.

'$defined'(Var) :-
    (   nb_current('$defined', Others)
    ->  true
    ;   Others = []
    ),
    b_setval('$defined', [Var|Others]).
