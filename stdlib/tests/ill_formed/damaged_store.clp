% For the builtins of CHR, Made is a part of the store with one argument replaced.
:- use_module(library(chr)).
:- chr_constraint c/2.

c(X, _), c(X, _) ==> true.

made(Made) :-
    c(X, 1),
    c(X, 2),
    c(1, 3),
    get_attr(X, '$chr', Bags),
    Bags = [Bag],
    arg(2, Bag, Suspensions),
    Suspensions = [Suspension|_],
    nb_getval('$chr 0', Store),
    random_member(Damaged, [Bag, Suspension, Suspension, Store, Suspensions]),
    functor(Damaged, _, Arity),
    random_between(1, Arity, Place),
    random_member(Value, [-1, 0, 1152921504606846975, f(x), f(x, y), 1-f(x), 99-f([a]), [], _, Damaged]),
    setarg(Place, Damaged, Value),
    random_member(Made, [Bags, Suspensions, Suspension, c(X, 1), k(X)]).
