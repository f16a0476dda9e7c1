% Hash tables that are changed in place, with the names of SICStus's library(mutdict).
%
% A dictionary is '$mutdict'(Count, Slots). Each argument of Slots is a list of Key-Value.

%! new_mutdict(-Dict)
%! list_to_mutdict(+Pairs, -Dict)
%! is_mutdict(@Term)
%  Dict is a new dictionary: empty, or with a list of Key-Value. Keys are ground
%  terms. A dictionary is changed in place, and backtracking undoes the changes.

new_mutdict(Dict) :-
    functor(New, '$mutdict', 2),
    empty(New),
    Dict = New.

list_to_mutdict(Pairs, Dict) :-
    new_mutdict(New),
    mutdict_append(New, Pairs),
    Dict = New.

is_mutdict(Term) :-
    compound(Term),
    functor(Term, '$mutdict', 2).

empty(Dict) :-
    setarg(1, Dict, 0),
    set_empty_slots(Dict, 8).

set_empty_slots(Dict, Count) :-
    length(Lists, Count),
    maplist(=([]), Lists),
    Slots =.. [slots|Lists],
    setarg(2, Dict, Slots).

parts(Dict, Count, Slots) :-
    (   nonvar(Dict),
        Dict = '$mutdict'(Count, Slots)
    ->  true
    ;   must_be(nonvar, Dict),
        type_error(mutdict, Dict)
    ).

%! mutdict_get(+Dict, +Key, -Value)
%! mutdict_gen(+Dict, ?Key, ?Value)
%  Dict has Value under Key. mutdict_gen/3 tries each key, in their standard order.

mutdict_get(Dict, Key, Value) :-
    parts(Dict, _, Slots),
    '$hash_slot'(Key, Slots, _, Items),
    memberchk(Key-Found, Items),
    Value = Found.

mutdict_gen(Dict, Key, Value) :-
    (   ground(Key)
    ->  mutdict_get(Dict, Key, Value)
    ;   mutdict_items(Dict, Pairs),
        member(Key-Value, Pairs)
    ).

%! mutdict_put(+Dict, +Key, ?Value)
%! mutdict_update(+Dict, +Key, -Old, ?New)
%! mutdict_append(+Dict, +More)
%  Puts Value under Key, in place of any other; or replaces the value Old, and
%  fails where there is none; or puts each Key-Value of a list or a dictionary.

mutdict_put(Dict, Key, Value) :-
    parts(Dict, Count, Slots),
    slot(Key, Slots, Place, Items),
    (   without_key(Items, Key, Others)
    ->  setarg(Place, Slots, [Key-Value|Others])
    ;   setarg(Place, Slots, [Key-Value|Items]),
        More is Count+1,
        setarg(1, Dict, More),
        (   functor(Slots, _, Size),
            More > 2*Size
        ->  grow(Dict, More)
        ;   true
        )
    ).

mutdict_update(Dict, Key, Old, New) :-
    mutdict_get(Dict, Key, Old),
    mutdict_put(Dict, Key, New).

mutdict_append(Dict, More) :-
    (   is_mutdict(More)
    ->  mutdict_items(More, Pairs)
    ;   must_be(list(pair), More),
        Pairs = More
    ),
    maplist(put_pair(Dict), Pairs).

put_pair(Dict, Key-Value) :-
    mutdict_put(Dict, Key, Value).

slot(Key, Slots, Place, Items) :-
    (   '$hash_slot'(Key, Slots, Place, Items)
    ->  true
    ;   instantiation_error(Key)
    ).

without_key([Own-Value|Items], Key, Others) :-
    (   Own == Key
    ->  Others = Items
    ;   Others = [Own-Value|Rest],
        without_key(Items, Key, Rest)
    ).

grow(Dict, Count) :-
    unsorted_items(Dict, Items),
    Size is 2*Count,
    set_empty_slots(Dict, Size),
    arg(2, Dict, Slots),
    maplist(add_item(Slots), Items).

add_item(Slots, Key-Value) :-
    slot(Key, Slots, Place, Items),
    setarg(Place, Slots, [Key-Value|Items]).

%! mutdict_delete(+Dict, +Key)
%! mutdict_clear(+Dict)
%  Removes Key, if Dict has it, or every key.

mutdict_delete(Dict, Key) :-
    parts(Dict, Count, Slots),
    slot(Key, Slots, Place, Items),
    (   without_key(Items, Key, Others)
    ->  setarg(Place, Slots, Others),
        Fewer is Count-1,
        setarg(1, Dict, Fewer)
    ;   true
    ).

mutdict_clear(Dict) :-
    parts(Dict, _, _),
    empty(Dict).

%! mutdict_size(+Dict, -Count)
%! mutdict_empty(+Dict)
%! mutdict_items(+Dict, -Pairs)
%! mutdict_keys(+Dict, -Keys)
%! mutdict_values(+Dict, -Values)
%  Dict has Count keys, or none. The lists are in the standard order of the keys.

mutdict_size(Dict, Count) :-
    parts(Dict, Own, _),
    Count = Own.

mutdict_empty(Dict) :-
    mutdict_size(Dict, 0).

mutdict_items(Dict, Pairs) :-
    unsorted_items(Dict, Items),
    keysort(Items, Pairs).

mutdict_keys(Dict, Keys) :-
    mutdict_items(Dict, Pairs),
    pairs_keys(Pairs, Keys).

mutdict_values(Dict, Values) :-
    mutdict_items(Dict, Pairs),
    pairs_values(Pairs, Values).

unsorted_items(Dict, Items) :-
    parts(Dict, _, Slots),
    Slots =.. [_|Lists],
    append(Lists, Items).
