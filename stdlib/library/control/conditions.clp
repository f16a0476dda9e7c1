% Conditions that stay true in every direction, as in library(reif). The last
% argument of one is its truth, true or false.

%! if_(:Condition, :Then, :Else)
%  Calls Then or Else as call(Condition, Truth) says, for each of its solutions.

if_(Condition, Then, Else) :-
    call(Condition, Truth),
    must_be(boolean, Truth),
    (   Truth == true
    ->  call(Then)
    ;   call(Else)
    ).

%! '='(?X, ?Y, ?Truth)
%! dif(?X, ?Y, ?Truth) is constraint
%! memberd_t(?Element, ?List, ?Truth)
%  Whether X and Y are equal, or differ; whether List has Element.

=(X, Y, Truth) :-
    (   ?=(X, Y)
    ->  (   X == Y
        ->  Truth = true
        ;   Truth = false
        )
    ;   X = Y,
        Truth = true
    ;   dif(X, Y),
        Truth = false
    ).

dif(X, Y, Truth) :-
    if_(X = Y, Truth = false, Truth = true).

memberd_t(Element, List, Truth) :-
    membership(List, Element, Truth).

membership([], _, false).
membership([First|Rest], Element, Truth) :-
    if_(First = Element, Truth = true, membership(Rest, Element, Truth)).

%! tfilter(:Condition, ?List, ?Included)
%! tpartition(:Condition, ?List, ?Included, ?Excluded)
%  Divides List by call(Condition, Element, Truth).

tfilter(Condition, List, Included) :-
    divide(List, Condition, Included, _).

tpartition(Condition, List, Included, Excluded) :-
    divide(List, Condition, Included, Excluded).

divide([], _, [], []).
divide([First|Rest], Condition, Included, Excluded) :-
    if_(call(Condition, First),
        Included-Excluded = [First|Included1]-Excluded1,
        Included-Excluded = Included1-[First|Excluded1]),
    divide(Rest, Condition, Included1, Excluded1).

%! tmember(:Condition, ?List)
%! tmember_t(:Condition, ?List, ?Truth)
%  Some element passes call(Condition, Element, Truth), or whether one does.

tmember(Condition, List) :-
    tmember_t(Condition, List, true).

tmember_t(Condition, List, Truth) :-
    any_passes(List, Condition, Truth).

any_passes([], _, false).
any_passes([First|Rest], Condition, Truth) :-
    if_(call(Condition, First), Truth = true, any_passes(Rest, Condition, Truth)).

%! ','(:Condition1, :Condition2, ?Truth)
%! ';'(:Condition1, :Condition2, ?Truth)
%! cond_t(:Condition, :Then, ?Truth)
%  Whether both conditions hold, or either; whether Condition does, and then Then is called.

','(Condition1, Condition2, Truth) :-
    if_(Condition1, call(Condition2, Truth), Truth = false).

;(Condition1, Condition2, Truth) :-
    if_(Condition1, Truth = true, call(Condition2, Truth)).

cond_t(Condition, Then, Truth) :-
    if_(Condition, ( Then, Truth = true ), Truth = false).

%! '#='(?X, ?Y, ?Truth) is constraint
%! '#\='(?X, ?Y, ?Truth) is constraint
%! '#<'(?X, ?Y, ?Truth) is constraint
%! '#=<'(?X, ?Y, ?Truth) is constraint
%! '#>'(?X, ?Y, ?Truth) is constraint
%! '#>='(?X, ?Y, ?Truth) is constraint
%! clpz_t(+Formula, ?Truth) is constraint
%  Whether a comparison of integers holds, or any formula of connectives.

#=(X, Y, Truth) :-
    clpz_t(X #= Y, Truth).

#\=(X, Y, Truth) :-
    clpz_t(X #\= Y, Truth).

#<(X, Y, Truth) :-
    clpz_t(X #< Y, Truth).

#=<(X, Y, Truth) :-
    clpz_t(X #=< Y, Truth).

#>(X, Y, Truth) :-
    clpz_t(X #> Y, Truth).

#>=(X, Y, Truth) :-
    clpz_t(X #>= Y, Truth).

clpz_t(Formula, Truth) :-
    Bit #<==> Formula,
    bit_truth(Bit, Truth).

bit_truth(0, false).
bit_truth(1, true).
