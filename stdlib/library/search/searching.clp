% Search in the language itself: branch and bound around any goal, and labeling
% one step at a time, so that suspended goals and observers see each.

%! minimize(:Goal, ?Cost)
%! maximize(:Goal, ?Gain)
%  Has one solution of Goal for which the integer expression is least, or
%  greatest, and leaves all that once/1 of that solution would. Goal runs again
%  under a tighter bound after each solution, and must give the expression a value.

minimize(Goal, Cost) :-
    Value #= Cost,
    optimum(minimize(Value), Goal).

maximize(Goal, Gain) :-
    Value #= Gain,
    optimum(maximize(Value), Goal).

optimum(Objective, Goal) :-
    arg(1, Objective, Value),
    strip_module(Goal, _, Shown),
    '$branch_and_bound'(Objective, valued(Goal, Value, []), Shown, _).

valued(Goal, Value, Settings) :-
    '$tell_search_tree'(round(Value)),
    call(Goal),
    (   integer(Value)
    ->  '$tell_search_tree'(improvement),
        observe(Settings)
    ;   throw(error(instantiation_error, context(_, 'the search leaves its objective open')))
    ).

observe(Settings) :-
    (   memberchk(on_solution(Observer), Settings)
    ->  \+ \+ ignore(Observer)
    ;   true
    ).

%! '$tell_search_tree'(+Event)
%  Tells search_tree/2, if it is running, what the decisions of labeling do not show.

'$tell_search_tree'(Event) :-
    (   nb_current('$tree_observer', Observer)
    ->  call(Observer, Event)
    ;   true
    ).

better(minimize(Value), Known) :-
    Value #< Known.
better(maximize(Value), Known) :-
    Value #> Known.

%! '$improvements'(+Objective, :Search)
%  Each solution of Search that is better than the one before.

'$improvements'(Objective, Search) :-
    arg(1, Objective, Value),
    functor(Latest, latest, 1),
    (   once(valued(Search, Value, [])),
        nb_setarg(1, Latest, Value)
    ;   arg(1, Latest, Cost),
        nonvar(Cost),
        better(Objective, Cost),
        '$improvements'(Objective, Search)
    ).

%! '$search_by_steps'(+Plan, +Objectives, +Settings, -Status)
%  Plan has the phases of the search, as '$labeling_settings'/4 makes them.

'$search_by_steps'(Plan, Objectives, Settings, Status) :-
    (   memberchk(shard(Index/Count), Settings)
    ->  Wanted is 100*Count,
        shared_out(Plan, Wanted, [], Index/Count, Phases)
    ;   Phases = Plan
    ),
    (   Objectives == []
    ->  steps(Phases, Settings),
        observe(Settings),
        Status = complete
    ;   in_order(Objectives, steps(Phases, Settings), Settings, Status)
    ).

% The first variables are labelled by every shard, as many as have the Wanted
% number of combinations. Their values then say whose the rest is. That depends
% on no bound and no suspended goal, so the shards never disagree.
shared_out([], _, Vars, Shard, [own(Vars, Shard)]).
shared_out([phase(How, Selector, Enumerator, Items)|Later], Wanted, Vars0, Shard,
           [phase(How, Selector, Enumerator, Common)|Phases]) :-
    enough_items(Items, Wanted, Left, Common, Others),
    foldl(add_variable, Common, Vars0, Vars),
    (   Others == []
    ->  shared_out(Later, Left, Vars, Shard, Phases)
    ;   Phases = [own(Vars, Shard), phase(How, Selector, Enumerator, Others)|Later]
    ).

enough_items(Items, Wanted, Left, Common, Others) :-
    (   Wanted > 1,
        Items = [Item|Rest]
    ->  arg(1, Item, Var),
        fd_size(Var, Size),
        Fewer is (Wanted+Size-1)//Size,
        Common = [Item|More],
        enough_items(Rest, Fewer, Left, More, Others)
    ;   Left-Common-Others = Wanted-[]-Items
    ).

add_variable(item(Var, _, _, _), Vars, [Var|Vars]).

in_order([], Search, _, optimal) :-
    call(Search).
in_order([Objective|Others], Search, Settings, Status) :-
    arg(1, Objective, Value),
    labelled(Search, Vars),
    functor(Optimum, optimum, 1),
    (   '$branch_and_bound'(Objective, valued(Search, Value, Settings), Vars, Outcome),
        nb_setarg(1, Optimum, Value),
        Outcome == timeout
    ->  Status = timeout
    ;   arg(1, Optimum, Best),
        nonvar(Best),
        (   memberchk(answers(Which), Settings)
        ->  Kept = [answers(Which)]
        ;   Kept = []
        ),
        (   '$tell_search_tree'(branch(objective = Best)),
            Value = Best,
            in_order(Others, Search, Kept, Status)
        ;   Kept == [],
            '$tell_search_tree'(branch(objective #\= Best)),
            Value #\= Best,
            in_order([Objective|Others], Search, Settings, Status)
        )
    ).

labelled(steps(Phases, _), Vars) :-
    convlist(phase_items, Phases, Lists),
    append(Lists, Items),
    maplist(arg(1), Items, Vars).

phase_items(phase(_, _, _, Items), Items).

% A path is Choices-Spare: the decisions so far, and how many more of them may
% take another branch than the first.
steps(Phases, Settings) :-
    option(module(Module), Settings),
    option(discrepancy(Spare), Settings, inf),
    option(deadline(Deadline), Settings, none),
    option(assumptions(Wanted), Settings, _),
    in_time(Deadline, foldl(phase(Module, Deadline), Phases, 0-Spare, Choices-_)),
    Wanted = Choices.

in_time(none, Goal) :-
    !,
    call(Goal).
in_time(Deadline, Goal) :-
    switch_watch(Deadline, none),
    catch(Goal, Ball, ( '$watch_deadline'(none), throw(Ball) )),
    switch_watch(none, Deadline),
    check_time(Deadline).

switch_watch(Now, OnBacktracking) :-
    (   '$watch_deadline'(Now)
    ;   '$watch_deadline'(OnBacktracking),
        fail
    ).

check_time(Deadline) :-
    (   '$is_past'(Deadline)
    ->  throw('$out_of_time')
    ;   true
    ).

phase(Module, Deadline, Phase, Path0, Path) :-
    (   Phase = own(Vars, Index/Count)
    ->  term_hash(Vars, Hash),
        Hash mod Count =:= Index,
        Path = Path0
    ;   Phase = phase(How, Selector, Enumerator, Items),
        fix(Items, rules(How, Module:Selector, Module:Enumerator), Deadline, Path0, Path)
    ).

fix([], _, _, Path, Path).
fix([Item|Items], Rules, Deadline, Path0, Path) :-
    (   arg(1, Item, Var),
        nonvar(Var)
    ->  fix(Items, Rules, Deadline, Path0, Path)
    ;   check_time(Deadline),
        step(Rules, [Item|Items], Rank, Left),
        extended(Path0, Rank, Path1),
        fix(Left, Rules, Deadline, Path1, Path)
    ).

extended(Choices0-Spare0, Rank, Choices-Spare) :-
    Choices is Choices0+1,
    (   ( Rank =:= 0 ; Spare0 == inf )
    ->  Spare = Spare0
    ;   Spare0 > 0,
        Spare is Spare0-1
    ).

% Takes each branch of one choice. Left are the items to go on with.
step(rules(How, _:none, _:none), Items, Rank, Items) :-
    !,
    decide(How, Items, Rank).
step(rules(How, Selector, Enumerator), Items, Rank, Left) :-
    foldl(add_variable, Items, [], Reversed),
    reverse(Reversed, Vars),
    include(var, Vars, Open),
    (   Selector = _:none
    ->  '$next_variable'(How, Items, Var),
        exclude(==(Var), Open, Rest),
        Left = Items
    ;   once(call(Selector, Open, Var, Rest)),
        maplist(as_item, [Var|Rest], Left)
    ),
    (   nonvar(Var)
    ->  Rank = 0
    ;   Enumerator = _:none
    ->  as_item(Var, Item),
        decide(How, [Item], Rank)
    ;   call_nth(call(Enumerator, Var, Rest, bound, _), Nth),
        Rank is Nth-1
    ).

as_item(Var, item(Var, 0, 0, _)).

decide(How, Items, Rank) :-
    '$next_decision'(How, Items, Rank, Decision),
    (   nb_current('$decision_observer', Observer)
    ->  call(Observer, Decision)
    ;   call(Decision)
    ).

%! first_bound(+Bound0, -Bound)
%! later_bound(+Bound0, -Bound)
%  The goal of the labeling option value/1 calls these in its first branch and in
%  each later one, as SICStus requires. They have nothing to do here.

first_bound(Bound, Bound).

later_bound(Bound, Bound).
