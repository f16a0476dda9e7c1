% Runs one call of main.rs, among variables and terms of every kind.

:- use_module(q:library(clpq)).

% The builtins behind labelling by steps, sat/1, tabling and records now have numbers to accept.
:- table known/1.
known(1).

:- X in 1..2, freeze(X, true), labeling([ff], [X]), label([X]), sat(_+_), known(_), recorda(a, b).

% The call runs on a copy that lies above some garbage, so that the collector moves its terms.
outcome(Context, Goal, Kind) :-
    length(_, 9),
    copy_term(Context-Goal, Own-Call),
    catch(( context(Own), solutions(Call, Kind) ), Ball, error_kind(Ball, Kind)).

context(context(_, Int, Bit, Real, Frozen, Cyclic, Ring, Made)) :-
    Int in 0..5,
    Bit in 0..1,
    Real::real(0, 1),
    freeze(Frozen, true),
    Cyclic = Cyclic+1,
    Ring = [1|Ring],
    flag(round, Round, Round+1),
    set_random(seed(Round)),
    made(Made).

solutions(Goal, Kind) :-
    Count = count(0),
    (   call(Goal),
        garbage_collect,
        copy_term(Goal, _),
        arg(1, Count, Before),
        After is Before+1,
        nb_setarg(1, Count, After),
        After >= 3
    ->  Kind = 3
    ;   arg(1, Count, Kind)
    ).

error_kind(Ball, Kind) :-
    (   Ball = error(Formal, _),
        callable(Formal)
    ->  (   compound(Formal),
            arg(1, Formal, Expected),
            atom(Expected)
        ->  Kind = Expected
        ;   functor(Formal, Kind, _)
        )
    ;   Kind = ball
    ).

