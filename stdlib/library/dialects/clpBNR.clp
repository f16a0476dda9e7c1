% The predicates that mean more in clpBNR than they do without its import.

%! global_minimum(+Expr, ?Optimum) is search
%! global_minimum(+Expr, ?Optimum, +Digits) is search
%! global_maximum(+Expr, ?Optimum) is search
%! global_maximum(+Expr, ?Optimum, +Digits) is search
%! global_minimize(+Expr, ?Optimum) is search
%! global_minimize(+Expr, ?Optimum, +Digits) is search
%! global_maximize(+Expr, ?Optimum) is search
%! global_maximize(+Expr, ?Optimum, +Digits) is search
%  With library(clpBNR), these also constrain Expr to equal Optimum.

global_minimum(Expr, Optimum) :-
    global_minimum(Expr, Optimum, []).

global_minimum(Expr, Optimum, Digits) :-
    system:global_minimum(Expr, Optimum, Digits),
    {Optimum == Expr}.

global_maximum(Expr, Optimum) :-
    global_maximum(Expr, Optimum, []).

global_maximum(Expr, Optimum, Digits) :-
    system:global_maximum(Expr, Optimum, Digits),
    {Optimum == Expr}.

global_minimize(Expr, Optimum) :-
    global_minimize(Expr, Optimum, []).

global_minimize(Expr, Optimum, Digits) :-
    system:global_minimize(Expr, Optimum, Digits),
    {Optimum == Expr}.

global_maximize(Expr, Optimum) :-
    global_maximize(Expr, Optimum, []).

global_maximize(Expr, Optimum, Digits) :-
    system:global_maximize(Expr, Optimum, Digits),
    {Optimum == Expr}.
