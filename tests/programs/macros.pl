% Term and goal expansion, conditional compilation and single-sided rules.
:- set_prolog_flag(double_quotes, chars).

term_expansion(squares(N), Facts) :- findall(square(I, S), ( between(1, N, I), S is I*I ), Facts).
goal_expansion(twice(Goal), (Goal, Goal)).

squares(4).

:- if(current_prolog_flag(bounded, true)).
limit_note(bounded).
:- elif(fail).
limit_note(never).
:- else.
limit_note(unbounded).
:- endif.

size([], N) => N = 0.
size([_|T], N) => size(T, M), N is M+1.

main :- forall(square(I, S), twice(write(I-S))), nl, limit_note(L), writeln(L), size("abc", N), print("ab"-N), nl.
