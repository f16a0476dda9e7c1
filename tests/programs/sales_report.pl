% Totals by group, from comma-separated text.
:- use_module(library(csv)).
:- use_module(library(aggregate)).
:- dynamic sale/3.

data(`north,tea,120.5\nsouth,tea,80\nnorth,"milk, whole",42\nsouth,jam,7.25\n`).

main :-
    data(Codes), phrase(csv(Rows, [functor(sale)]), Codes), maplist(assertz, Rows),
    format("~`=t~26|~n"),
    forall(aggregate(r(count, sum(A)), P^sale(Region, P, A), r(N, Sum)),
           format("~w~t~10|~t~d~4+~t~2f~12+~n", [Region, N, Sum])),
    forall(bagof(R, A^sale(R, Product, A), Regions), format("~q: ~w~n", [Product, Regions])).
