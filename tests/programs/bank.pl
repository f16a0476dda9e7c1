% Exceptions, cleanup and global counters.
:- dynamic balance/2.
balance(ann, 50).  balance(bob, 10).

withdraw(Who, Amount) :-
    must_be(positive_integer, Amount),
    ( balance(Who, Old) -> true ; existence_error(account, Who) ),
    ( Amount > Old -> throw(overdrawn(Who, Old)) ; true ),
    retract(balance(Who, Old)), !, New is Old-Amount, assertz(balance(Who, New)).

attempt(Goal) :-
    catch(setup_call_cleanup(flag(tries, N, N+1), Goal, format("[~d] ", [N])), Ball, true),
    ( var(Ball) -> writeln(ok) ; Ball = error(Formal, _) -> print(Formal), nl ; print(Ball), nl ).

main :-
    maplist(attempt, [withdraw(ann, 20), withdraw(bob, 20), withdraw(cy, 1), withdraw(ann, -1), _ is 1/0]),
    listing(balance/2).
