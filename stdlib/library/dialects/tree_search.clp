% The searches of library(clpBNR_search), which are those of ECLiPSe.
%
% A method is an allowance that is handed down the tree. Each value that is tried
% for a variable has a rank from 0, and gets a part of the allowance or is cut.

%! search(+Items, +Place, +Selection, +Choice, +Method, +Options) is search
%  Searches over integers and reals, which are the Items, or for a Place above 0
%  that argument of each. Selection is as for delete/5. Choice is indomain, or
%  indomain_ and a choice of indomain/2. Method is complete, bbs(Backtracks),
%  lds(Discrepancies), dbs(Depth,Then) or credit(Credit,Then), where Then is one of
%  the two before. Options are backtrack(-Count) and nodes(Limit).

search(Items, Place, Selection, Choice, Method, Options) :-
    flatten(Items, Flat),
    heuristic(Choice, Heuristic),
    must_be(list, Options),
    maplist(check_option, Options),
    option(nodes(Limit), Options, inf),
    Counts = counts(0, 0),
    begin(Method, Counts, Allowance),
    descend(Flat, Allowance, search(Place, Selection, Heuristic, Limit, Counts)),
    arg(2, Counts, Backtracks),
    option(backtrack(Backtracks), Options, _).

check_option(Option) :-
    (   ( Option = backtrack(_) ; Option = nodes(_) )
    ->  true
    ;   domain_error(search_option, Option)
    ).

heuristic(Choice, Heuristic) :-
    must_be(atom, Choice),
    (   Choice == indomain
    ->  Heuristic = enum
    ;   atom_concat(indomain_, Heuristic, Choice)
    ->  true
    ;   atom_concat(outdomain_, End, Choice)
    ->  ( atom_concat(reverse_, _, End) -> Heuristic = End ; atom_concat(reverse_, End, Heuristic) )
    ;   domain_error(search_choice, Choice)
    ).

begin(Method, Counts, Allowance) :-
    must_be(nonvar, Method),
    (   Method == complete
    ->  Allowance = complete
    ;   ( Method = bbs(Steps) ; integer(Method), Steps = Method )
    ->  arg(2, Counts, Backtracks),
        Last is Backtracks+Steps,
        Allowance = until(Last)
    ;   Method = lds(Most)
    ->  between(0, Most, Exactly),
        Allowance = deviations(Exactly)
    ;   ( Method = dbs(0, Then) ; Method = credit(1, Then) )
    ->  begin(Then, Counts, Allowance)
    ;   ( Method = dbs(Amount, _) ; Method = credit(Amount, _) )
    ->  must_be(positive_integer, Amount),
        Allowance = Method
    ;   domain_error(search_method, Method)
    ).

descend(Items, Allowance, Search) :-
    Search = search(Place, Selection, Heuristic, Limit, Counts),
    (   delete(Item, Items, Rest, Place, Selection)
    ->  subject(Place, Item, X),
        call_nth(indomain(X, Heuristic), Nth),
        Rank is Nth-1,
        count(Rank, Counts, Nodes),
        (   Nodes =< Limit,
            share(Allowance, Rank, Counts, Method)
        ->  handed_down(Method, Counts, Share),
            descend(Rest, Share, Search)
        ;   !,
            fail
        )
    ;   ( Allowance = deviations(Unused) -> Unused =:= 0 ; true )
    ).

count(Rank, Counts, Nodes) :-
    Counts = counts(Nodes0, Backtracks0),
    Nodes is Nodes0+1,
    Backtracks is Backtracks0+sign(Rank),
    nb_setarg(1, Counts, Nodes),
    nb_setarg(2, Counts, Backtracks).

% What the value of this rank gets. It fails where the allowance is spent.
share(complete, _, _, complete).
share(until(Last), _, counts(_, Backtracks), until(Last)) :-
    Backtracks =< Last.
share(deviations(Allowed), Rank, _, deviations(Left)) :-
    Left is Allowed-Rank,
    Left >= 0.
share(dbs(Depth, Then), _, _, dbs(Left, Then)) :-
    Left is Depth-1.
share(credit(Credit, Then), Rank, _, credit(Half, Then)) :-
    Half is ((Credit>>Rank)+1)//2,
    Half > 0.

handed_down(Method, Counts, Share) :-
    (   ( Method = dbs(_, _) ; Method = credit(_, _) )
    ->  begin(Method, Counts, Share)
    ;   Share = Method
    ).

%! delete(-Item, +Items, -Rest, +Place, +Selection)
%  Item is the best of Items by Selection: input_order, first_fail,
%  anti_first_fail, smallest, largest, occurrence or most_constrained. Place is as
%  for search/6. It fails if no item has a number or a constrained variable there.

delete(Item, Items, Rest, Place, Selection) :-
    must_be(oneof([ input_order, first_fail, anti_first_fail, smallest, largest,
                    occurrence, most_constrained
                  ]),
            Selection),
    Candidate = ( nth1(Index, Items, Each), subject(Place, Each, X) ),
    (   Selection == input_order
    ->  once(Candidate)
    ;   findall(Key-Index, ( Candidate, key(Selection, X, Key) ), Keyed),
        keysort(Keyed, [_-Index|_])
    ),
    nth1(Index, Items, Item, Rest).

subject(Place, Item, X) :-
    (   ( Place =:= 0 ; var(Item) )
    ->  X = Item
    ;   compound(Item),
        arg(Place, Item, X)
    ),
    ( number(X) -> true ; interval(X) ).

key(first_fail, X, Size) :-
    size(X, Size).
key(anti_first_fail, X, Key) :-
    size(X, Size),
    Key is -Size.
key(smallest, X, Low) :-
    range(X, [Low, _]).
key(largest, X, Key) :-
    range(X, [_, High]),
    Key is -High.
key(occurrence, X, Key) :-
    ( var(X) -> interval_degree(X, Degree) ; Degree = 0 ),
    Key is -Degree.
key(most_constrained, X, Size-Key) :-
    size(X, Size),
    key(occurrence, X, Key).

size(X, Size) :-
    (   fd_var(X),
        fd_size(X, Size),
        Size \== sup
    ->  true
    ;   delta(X, Size)
    ).

%! indomain(?X, +Choice) is search
%  Gives an integer each of its values in the order that Choice names: enum, min,
%  max, reverse_min, reverse_max, middle, median, split, reverse_split, interval,
%  random, solve, or a number to start from. A real is split until it is small by
%  those from middle on, and once at a number. The others leave it as it is.

indomain(X, Choice) :-
    (   number(Choice)
    ->  true
    ;   must_be(oneof([ enum, min, max, reverse_min, reverse_max, middle, median, split,
                        reverse_split, interval, random, solve
                      ]),
                Choice)
    ),
    (   number(X)
    ->  true
    ;   Choice == solve
    ->  solve(X)
    ;   fd_var(X)
    ->  integer_choice(Choice, X)
    ;   interval(X)
    ->  real_choice(Choice, X)
    ;   instantiation_error(X)
    ).

integer_choice(Choice, X) :-
    (   memberchk(Choice, [enum, min, reverse_max, split, interval])
    ->  labeling([up], [X])
    ;   memberchk(Choice, [max, reverse_min, reverse_split])
    ->  labeling([down], [X])
    ;   Choice == random
    ->  findall(X, label([X]), Values),
        random_permutation(Values, Shuffled),
        member(X, Shuffled)
    ;   range(X, [Low, High]),
        ( number(Choice) -> Start is round(Choice) ; Start is (Low+High) div 2 ),
        Nearest is max(Low, min(High, Start)),
        Reach is max(High-Nearest, Nearest-Low),
        between(0, Reach, Distance),
        (   X is Nearest+Distance
        ;   Distance > 0,
            X is Nearest-Distance
        )
    ).

real_choice(Choice, X) :-
    (   number(Choice)
    ->  ( X::real(_, Choice) ; X::real(Choice, _) )
    ;   \+ small(X),
        range(X, [Low, High]),
        cut_point(Choice, X, Low, High, Point),
        Low < Point,
        Point < High
    ->  Cut is rational(Point),
        (   Choice == reverse_split
        ->  ( X::real(Cut, _) ; X::real(_, Cut) )
        ;   ( X::real(_, Cut) ; X::real(Cut, _) )
        ),
        real_choice(Choice, X)
    ;   true
    ).

cut_point(Choice, X, _, _, Point) :-
    memberchk(Choice, [middle, split, reverse_split, interval, median]),
    (   Choice == median,
        median(X, Point)
    ;   midpoint(X, Point)
    ).
cut_point(random, _, Low, High, Point) :-
    Point is Low+random_float*(High-Low).
