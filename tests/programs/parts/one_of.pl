:- module(one_of, [(one_of)/2, op(700, xfx, one_of)]).

X one_of Values :- sort(Values, Set), put_attr(Y, one_of, Set), X = Y.

attr_unify_hook(Set, Other) :-
    (   get_attr(Other, one_of, Others)
    ->  ord_intersection(Set, Others, Common), Common = [First|Rest],
        ( Rest == [] -> Other = First ; put_attr(Other, one_of, Common) )
    ;   var(Other) -> put_attr(Other, one_of, Set)
    ;   ord_memberchk(Other, Set)
    ).

attribute_goals(X) --> { get_attr(X, one_of, Set) }, [X one_of Set].
