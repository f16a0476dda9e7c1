% Modules with private predicates, a meta-predicate, an import under another name and an include.
:- use_module(parts/counting, [how_many/2, tally/2 as frequencies]).
:- include(parts/fruit).
:- initialization(writeln(loaded)).

helper(user).
is_long(Name) :- fruit(Name, _), atom_length(Name, N), N > 4.

main :-
    how_many(is_long, N), writeln(N),
    findall(C, fruit(_, C), Colours), frequencies(Colours, Tally), writeln(Tally),
    helper(A), counting:helper(B), writeln(A/B),
    catch(tally([], _), error(existence_error(procedure, PI), _), ( print(missing(PI)), nl )).
