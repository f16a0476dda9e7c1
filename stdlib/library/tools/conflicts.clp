% Finds a minimal set of constraints that cannot all hold.
%
% The constraints come from a log of the goal. Junker's QuickXplain shrinks the set,
% first by propagation alone where that refutes it, and then by search. A constraint
% is dropped only when the rest is proved to conflict, so the set is a conflict
% whenever the time runs out.

%! why(:Goal)
%  If Goal has no solution, prints a set of its constraints that cannot all hold,
%  and fails. It searches even where Goal does not label. None of the set can be
%  dropped, unless it says that the time in the flag why_seconds ran out. The
%  constraints of named/2 count as one for each name, and are shown by it. Goal runs
%  up to three times, so its side effects may too; only its first output is shown.

why(Goal) :-
    new_inquiry(Inquiry),
    (   possible_answer(Goal, Inquiry, Verdict)
    ->  report_answer(Verdict)
    ;   conflict(Goal, Inquiry, Conflict, Log)
    ->  report(Conflict, Log, Inquiry),
        fail
    ;   report_no_conflict(Inquiry),
        fail
    ).

%! why(:Goal, -Constraints)
%  Constraints is that set, as a list of goals, with named(Name,Conjunction) for
%  each name. It fails where none is found.

why(Goal, Constraints) :-
    new_inquiry(Inquiry),
    \+ possible_answer(Goal, Inquiry, _),
    conflict(Goal, Inquiry, Conflict, log(_, Own, _, _)),
    term_variables(Goal, Variables),
    maplist(own_variable, Own, Variables, Pairs),
    list_to_assoc(Pairs, Known),
    maplist(arg(2), Conflict, Ground),
    '$restored'(Ground, Known, _, Constraints).

own_variable('$v'(Number), Variable, Number-Variable).

% An inquiry is inquiry(Start, Ending, Allowance, Deadline, Certainty), changed in place.
% Ending says whether the goal's first run ended in success or failure. Each later step may
% take Allowance, and the current one stops at Deadline. All are milliseconds of processor
% time. Certainty becomes unsure when a check is undecided.
new_inquiry(Inquiry) :-
    milliseconds(Start),
    duplicate_term(inquiry(Start, pending, 0, 0, sure), Inquiry).

milliseconds(Now) :-
    statistics(cputime, Seconds),
    Now is round(1000*Seconds).

end_first_run(Inquiry, Ending) :-
    (   Inquiry = inquiry(Start, pending, _, _, _)
    ->  milliseconds(Now),
        current_prolog_flag(why_seconds, Least),
        Allowance is ceiling(1000*min(Least, 1.0e9))+10*(Now-Start),
        nb_setarg(2, Inquiry, Ending),
        nb_setarg(3, Inquiry, Allowance),
        start_step(Inquiry)
    ;   true
    ).

start_step(Inquiry) :-
    arg(3, Inquiry, Allowance),
    milliseconds(Now),
    Deadline is Now+Allowance,
    nb_setarg(4, Inquiry, Deadline).

seconds_allowed(inquiry(_, _, Allowance, _, _), Seconds) :-
    Seconds is Allowance/1000.

seconds_left(inquiry(_, _, _, Deadline, _), Seconds) :-
    milliseconds(Now),
    Seconds is (Deadline-Now)/1000.

% An answer of Goal whose remaining constraints are not refuted.
possible_answer(Goal, Inquiry, Verdict) :-
    (   call_residue_vars(Goal, New),
        end_first_run(Inquiry, success),
        term_attvars(Goal-New, Vars),
        (   Vars == []
        ->  Verdict = holds
        ;   seconds_left(Inquiry, Seconds),
            with_output_to(string(_), verdict('$satisfiability'(Vars), Seconds, Verdict))
        ),
        Verdict \== refuted
    ;   end_first_run(Inquiry, failure),
        fail
    ).

% A check that fails has refuted the constraints. One that raises an error, as for want
% of a domain, has the verdict error.
verdict(Check, Seconds, Verdict) :-
    findall(Found, catch(timed_verdict(Check, Seconds, Found), error(_, _), Found = error), [Verdict]).

timed_verdict(Check, Seconds, Verdict) :-
    '$within'(Seconds, call(Check, Found), Outcome),
    memberchk(Outcome-Verdict, [true-Found, false-refuted, timeout-unknown]).

conflict(Goal, Inquiry, Conflict, Log) :-
    arg(2, Inquiry, Ending),
    seconds_allowed(Inquiry, Seconds),
    start_step(Inquiry),
    member(Mode, [withholding, giving]),
    '$constraint_log'(Goal, Mode, Ending, Seconds, Log),
    arg(1, Log, Calls),
    items(Calls, Items),
    refutation(Items, Inquiry, Method),
    !,
    nb_setarg(5, Inquiry, sure),
    start_step(Inquiry),
    set_domains_aside(Items, Inquiry, Domains, Others),
    suspects(Method, Others, Domains, Inquiry, Suspects),
    necessary(Suspects, Domains, search-Inquiry, Needed),
    item_parts(Needed, Parts),
    term_variables(Parts, Vars),
    include(has_one_of(Vars), Domains, Used),
    append(Used, Needed, All),
    sort(1, @<, All, Ordered),
    maplist(arg(2), Ordered, Conflict).

% The domains of arrays hold in every check, which keeps each search finite.
set_domains_aside(Items, Inquiry, Domains, Others) :-
    (   partition(is_domain_item, Items, Domains, Others),
        Domains \== [],
        Others \== [],
        \+ is_refuted(Domains, propagation-Inquiry)
    ->  true
    ;   Domains-Others = []-Items
    ).

is_domain_item(item(_, Call, _)) :-
    is_array_domain(Call).

is_array_domain(call(_, _, site(_, _, array, 3, _))).

has_one_of(Vars, item(_, _, Parts)) :-
    \+ \+ ( maplist(=('$used'), Vars),
            sub_term(Part, Parts),
            Part == '$used'
          ).

% An item is item(Position, Call, Parts), and is kept or dropped as a whole. Parts has
% Position-(Home:Constraint), with variables in the constraints. The calls with one name
% make one item. Those items come last, so that the conflict has as few as it can.
items(Calls, Items) :-
    maplist(arg(2), Calls, Ground),
    '$restored'(Ground, t, _, Goals),
    foldl(item, Calls, Goals, Single, 1, _),
    exclude(has_name, Single, Plain),
    convlist(keyed_by_name, Single, Keyed),
    keysort(Keyed, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(named_item, Groups, Named),
    sort(1, @<, Named, InOrder),
    append(Plain, InOrder, Items).

item(Call, Goal, item(Position, Call, [Position-(Home:Goal)]), Position, Next) :-
    arg(1, Call, Home),
    Next is Position+1.

has_name(Item) :-
    keyed_by_name(Item, _).

keyed_by_name(Item, Name-Item) :-
    Item = item(_, call(_, _, named(Name, _)), _).

named_item(Name-Items, item(Position, call(system, named(Name, Conjunction), Site), Parts)) :-
    Items = [item(Position, call(_, _, Site), _)|_],
    maplist(arg(2), Items, Calls),
    maplist(arg(2), Calls, Goals),
    comma_list(Conjunction, Goals),
    item_parts(Items, Parts).

item_parts(Items, Parts) :-
    maplist(arg(3), Items, Lists),
    append(Lists, Parts).

refutation(Items, Inquiry, Method) :-
    seconds_allowed(Inquiry, Seconds),
    (   verdict(check(propagation, Items), Seconds, refuted)
    ->  Method = propagation
    ;   seconds_left(Inquiry, Left),
        verdict(check(search, Items), Left, Verdict),
        (   memberchk(Verdict, [unknown, error])
        ->  nb_setarg(5, Inquiry, unsure)
        ;   true
        ),
        Verdict == refuted,
        Method = search
    ).

check(propagation, Items, holds) :-
    post_items(Items).
check(search, Items, Verdict) :-
    (   call_residue_vars(post_items(Items), Vars),
        '$satisfiability'(Vars, Verdict),
        Verdict \== refuted
    ->  true
    ).

% In the program's order, in which domains come before the constraints that need them.
post_items(Items) :-
    item_parts(Items, Parts),
    keysort(Parts, Ordered),
    maplist(post_part, Ordered).

post_part(_-Goal) :-
    call(Goal).

% Suspects is a part of Items that conflicts with Background, and is cheaper to find than a
% minimal one.
suspects(propagation, Items, Background, Inquiry, Suspects) :-
    necessary(Items, Background, propagation-Inquiry, Suspects).
suspects(search, Items, Background, Inquiry, Suspects) :-
    (   length(Items, Count),
        Count > 100,
        seconds_left(Inquiry, Left),
        verdict(core(Items, Background), Left/2, kept(Flags))
    ->  foldl(flagged, Flags, Items, Suspects, [])
    ;   Suspects = Items
    ).

flagged(1, Item) -->
    [Item].
flagged(0, _) -->
    [].

% Each constraint that can be reified holds only where its selector does. The learning
% search finds selectors that cannot all be true, and the others get the flag 0.
core(Items, Background, kept(Flags)) :-
    post_items(Background),
    maplist(post_selected, Items, Selectors),
    (   member(Selector, Selectors),
        Selector == 0
    ->  Core = []
    ;   term_variables(Selectors, Open),
        '$core'(Open, Core)
    ),
    maplist(selector_flag(Core), Selectors, Flags).

% The learning search needs the domains, so those have no selector.
post_selected(item(_, _, Parts), Selector) :-
    (   maplist(selectable, Parts, Goals),
        catch(Selector #==> all(Goals), error(_, _), fail)
    ->  true
    ;   Selector = 1,
        maplist(post_part, Parts)
    ).

selectable(_-(system:Goal), Goal) :-
    Goal \= (_ in _).

selector_flag(Core, Selector, Flag) :-
    (   ( nonvar(Selector) ; member(Member, Core), Member == Selector )
    ->  Flag = 1
    ;   Flag = 0
    ).

% Background and Items conflict, and Background alone is not known to.
necessary(Items, Background, Method-Inquiry, Needed) :-
    (   Items = [_]
    ->  Needed = Items
    ;   seconds_left(Inquiry, Left),
        Left =< 0
    ->  nb_setarg(5, Inquiry, unsure),
        Needed = Items
    ;   length(Items, Count),
        Half is Count//2,
        length(Front, Half),
        append(Front, Back, Items),
        needed_beside(Back, Front, Background, Method-Inquiry, Later),
        needed_beside(Front, Later, Background, Method-Inquiry, Earlier),
        append(Earlier, Later, Needed)
    ).

needed_beside(Items, Others, Background0, Checker, Needed) :-
    append(Others, Background0, Background),
    (   Others \== [],
        is_refuted(Background, Checker)
    ->  Needed = []
    ;   necessary(Items, Background, Checker, Needed)
    ).

% One hard check may take only a part of the time, so that easier ones get their turn.
is_refuted(Items, Method-Inquiry) :-
    seconds_allowed(Inquiry, Seconds),
    seconds_left(Inquiry, Left),
    verdict(check(Method, Items), min(Left, Seconds/4), Verdict),
    (   Method-Verdict == search-unknown
    ->  nb_setarg(5, Inquiry, unsure)
    ;   true
    ),
    Verdict == refuted.

report_answer(Verdict) :-
    (   Verdict == holds
    ->  format("~NThe goal succeeds, so its constraints do not conflict.~n")
    ;   format("~NThe goal succeeds, but whether the constraints that it leaves can hold is undecided.~n")
    ).

report_no_conflict(inquiry(_, Ending, _, _, Certainty)) :-
    (   Ending == success
    ->  format("~NThe goal succeeds, but none of its answers has a solution.~n"),
        format("No conflict was found: the cause may be a value that it chose, or a goal that waits.~n")
    ;   Certainty == unsure
    ->  format("~NThe goal fails, but no conflict among its constraints was found in time.~n")
    ;   format("~NThe goal fails for another reason: the constraints that it posts can hold.~n")
    ).

report(Conflict, log(Calls, _, Query, Failures), inquiry(_, Ending, _, _, Certainty)) :-
    (   Ending == success
    ->  format("~NThe goal succeeds, but only because it does not search.~n")
    ;   true
    ),
    (   partition(is_array_domain, Conflict, Domains, Constraints),
        Constraints \== []
    ->  true
    ;   Domains-Constraints = []-Conflict
    ),
    length(Constraints, Count),
    (   Count =:= 1
    ->  format("~NThis constraint cannot hold:~n~n")
    ;   format("~NThese ~d constraints cannot all hold:~n~n", [Count])
    ),
    findall(Goal-Site, ( member(call(_, Goal, Where), Calls), plain_site(Where, Site) ), Sited),
    '$names'(Query, Sited, Names),
    forall(member(Call, Constraints), report_call(Call, Names)),
    (   Domains == []
    ->  true
    ;   format("~nThe domains are those of:~n~n"),
        forall(member(Call, Domains), report_call(Call, Names))
    ),
    (   Count =:= 1
    ->  true
    ;   Certainty == unsure
    ->  format("~nThis set is not proved minimal: some checks ran out of time or were undecided.~n"),
        format("A smaller set may conflict too. The flag why_seconds allows more time.~n")
    ;   Domains == []
    ->  format("~nWithout any one of them, the others can.~n")
    ;   format("~nWithout any one of the constraints, the others can hold.~n")
    ),
    (   Failures > 1
    ->  format("The goal tried ~D alternatives. This is the one that got furthest.~n", [Failures])
    ;   true
    ).

plain_site(Where, Site) :-
    (   Where = named(_, Site)
    ->  true
    ;   Site = Where
    ).

% A name says enough, and so does one constraint of all/1, or the goal that made an array.
report_call(call(_, Goal, Where), Names) :-
    (   Where = named(Shown, Site)
    ->  true
    ;   Shown-Site = Goal-Where
    ),
    '$named_text'(Shown, Names, Text),
    (   \+ '$quote'(Site, _, _, _)
    ->  format("  ~s~n", [Text])
    ;   '$quote'(Site, Place, Source, _),
        normalize_space(string(Line), Source),
        (   ( Where \== Site ; Site = site(_, _, all, 1, _) )
        ->  format("  ~s: ~s~n", [Place, Text])
        ;   ( Site = site(_, _, array, 3, _) ; maplist(without_spaces, [Text, Line], [Same, Same]) )
        ->  format("  ~s: ~s~n", [Place, Line])
        ;   format("  ~s: ~s~n      as ~s~n", [Place, Line, Text])
        )
    ).

without_spaces(Text, Chars) :-
    string_chars(Text, All),
    subtract(All, [' ', '(', ')'], Chars).
