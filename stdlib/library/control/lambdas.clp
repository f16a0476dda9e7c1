% The lambda expressions \X^Y^Goal.

%! '\'(:Lambda, ?A1)
%! '\'(:Lambda, ?A1, ?A2)
%! '\'(:Lambda, ?A1, ?A2, ?A3)
%! '\'(:Lambda, ?A1, ?A2, ?A3, ?A4)
%  call(\X1^...^Goal, A1, ...) binds a copy of each X to its A, and calls the copy
%  of Goal.

\(Lambda, A1) :-
    apply_copy(Lambda, [A1]).

\(Lambda, A1, A2) :-
    apply_copy(Lambda, [A1, A2]).

\(Lambda, A1, A2, A3) :-
    apply_copy(Lambda, [A1, A2, A3]).

\(Lambda, A1, A2, A3, A4) :-
    apply_copy(Lambda, [A1, A2, A3, A4]).

apply_copy(Module:Lambda, Arguments) :-
    '$rename'([], Lambda, Copy),
    bind(Arguments, Module, Copy).

bind(Arguments, Module, Lambda) :-
    (   nonvar(Lambda),
        Lambda = Parameter^Body,
        Arguments = [Argument|Others]
    ->  Parameter = Argument,
        bind(Others, Module, Body)
    ;   apply(Module:Lambda, Arguments)
    ).
