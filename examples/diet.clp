% The cheapest day's food that meets three needs, in exact fractions. The data are made up.
:- use_module(library(clpq)).

% A portion has a price in cents, and energy, protein and calcium.
food(oats,   30, [110,  4,   2]).
food(eggs,  130, [160, 13,  54]).
food(milk,   90, [160,  8, 285]).
food(beans, 190, [260, 14,  80]).

needs([2000, 55, 800]).

diet(Portions, Cost) :-
    Portions = [Name-_ || food(Name, _, _)],
    needs(Needs),
    all([{Amount >= 0, Amount =< 6} || _-Amount in Portions]),
    all([{sum([Contents[K]*Amount || Name-Amount in Portions, food(Name, _, Contents)]) >= Needs[K]} || K in 1..3]),
    {Cost = sum([Cents*Amount || Name-Amount in Portions, food(Name, Cents, _)])}.

% The cheapest diet.
?- diet(Portions, Cost), minimize(Cost).

% The same in whole portions.
?- diet(_Portions, _Cost), pairs_values(_Portions, _Amounts), bb_inf(_Amounts, _Cost, Cost, Amounts).

% Which mixes of milk and beans can be part of a diet for at most 11.00?
?- diet([_, _, milk-Milk, beans-Beans], _Cost), {_Cost =< 1100}.
