% Libraries and directives of other systems.
:- use_module(library(mutdict)).
:- use_module(library(pcre)).
:- use_module(library(nondetdecl), [when(compile_time), if(changed)]).
:- nondet step/3.
:- step/3 is nondet.

% Seeded random changes are made to a dictionary and to an AVL tree.
a_mutdict_is_a_map :-
    set_random(seed(1)),
    new_mutdict(Dict),
    empty_assoc(Empty),
    numlist(1, 3000, Values),
    foldl(step(Dict), Values, Empty, Assoc),
    assoc_to_list(Assoc, Pairs),
    \+ \+ ( mutdict_clear(Dict), mutdict_empty(Dict), mutdict_put(Dict, undone, 1) ),
    mutdict_items(Dict, Pairs),
    findall(Key-Value, mutdict_gen(Dict, Key, Value), Pairs),
    length(Pairs, Size),
    mutdict_size(Dict, Size),
    list_to_mutdict(Pairs, Other),
    mutdict_items(Other, Pairs).

step(Dict, Value, Assoc0, Assoc) :-
    random_between(1, 150, N),
    Float is N/2.0,
    random_member(Key, [N, Float, k(N, "text"), [N, N]]),
    (   get_assoc(Key, Assoc0, Old)
    ->  mutdict_get(Dict, Key, Old),
        (   maybe
        ->  mutdict_delete(Dict, Key),
            del_assoc(Key, Assoc0, _, Assoc)
        ;   mutdict_update(Dict, Key, Old, Value),
            put_assoc(Key, Assoc0, Value, Assoc)
        )
    ;   \+ mutdict_get(Dict, Key, _),
        mutdict_put(Dict, Key, Value),
        put_assoc(Key, Assoc0, Value, Assoc)
    ).

% SWI-Prolog gives the same captures.
captures("(?<y_I>\\d+)-(?<m_A>\\w+) (?<t_T>.*)", "12-ab f(x)", [], [0-"12-ab f(x)", m-ab, t-f(x), y-12]).
captures("(a)|(b)", "b", [], [0-"b", 1-"", 2-"b"]).
captures("(a)|(b)", "a", [], [0-"a", 1-"a"]).
captures("b(c)"/r, "ébc", [], [0-(1-2), 1-(2-1)]).
captures("B"/ia, abc, [], [0-b]).
captures("b", abcb, [start(2), capture_type(range)], [0-(3-1)]).
captures("b", abc, [anchored(true)], none).
captures("a$", "a\n", [], [0-"a"]).
captures("\\w+", "é1", [], [0-"1"]).
captures("\\w+", "é1", [ucp(true)], [0-"é1"]).
captures("\\ba\\b", "éa", [], [0-"a"]).
captures("a.b"/s, "a\nb", [], [0-"a\nb"]).
captures("a [ ]b # c["/x, "a b", [], [0-"a b"]).
captures("^b"/m, "a\nb", [], [0-"b"]).
captures("a+", aaa, [greedy(false)], [0-"a"]).
captures("[[]a{,b}", '[a{,b}', [], [0-"[a{,b}"]).
captures("\\Qa.b\\E", "axb a.b", [], [0-"a.b"]).
captures("\\<[]a&&]+\\>", "<]&a>", [], [0-"<]&a>"]).
captures("(a)\\1(?=b)(?<!x)", aab, [], [0-"aa", 1-"a"]).
captures("[[:alpha:]]{2}\\Z", "ab\n", [], [0-"ab"]).
captures("\\p{Lu}\\x{e9}", "Aé", [], [0-"Aé"]).

regular_expressions_match_as_in_pcre :-
    forall(captures(Regex, Text, Options, Expected),
           assertion(( re_matchsub(Regex, Text, Captures, Options)
                     ->  dict_pairs(Captures, _, Expected)
                     ;   Expected == none
                     ))).

regular_expressions_split_replace_and_fold :-
    re_split(",", "a,b,", ["a", ",", "b", ",", ""]),
    re_split("\\d+"/n, "a12b", [a, 12, b]),
    re_replace("a+", x, baaca, "bxca"),
    re_replace("(?<n>a+)"/ga, "<$0\\1${n}$$>", baaca, 'b<aaaaaa$>c<aaa$>'),
    re_replace(""/g, "-", ab, "-a-b-"),
    re_compile("(?<n_I>\\d+)", Numbers, []),
    re_foldl([Match, Sum0, Sum]>>( get_dict(n, Match, N), Sum is Sum0+N ), Numbers, "1 22", 0, 23, []),
    raises(re_match("(", a), syntax_error(_)),
    raises(re_replace(a, "$3", a, _), existence_error(key, _)).

raises(Goal, Formal) :-
    catch(( Goal, fail ), error(Formal, _), true).

% The expected texts are those of C's printf.
format_has_the_conversions_of_printf :-
    forall(member(Template-Arguments-Text,
                  [ '~%5d|~%-5d|~%05d|~%+d'-[7, 7, -7, 7]-'    7|7    |-0007|+7',
                    '~%*d|~%.3ld|~%%'-[3, 1, 1]-'  1|001|%',
                    '~%02X|~%#x|~%o|~%c'-[10, 255, 8, 65]-'0A|0xff|10|A',
                    '~%8.3f|~%.1e|~%G'-[-1.5, 1234.5, 1.5e-10]-'  -1.500|1.2e+03|1.5E-10',
                    '~%4s|~%-4.2s|'-[a, hello]-'   a|he  |'
                  ]),
           assertion(format(atom(Text), Template, Arguments))).

format_fails_with_its_goal :-
    \+ format(atom(_), "a~@", [fail]),
    with_output_to(string("ax"), \+ format("a~@b", [( write(x), fail )])).

when_checks_all_of_its_condition :-
    raises(when(( nonvar(_), _ ), true), instantiation_error),
    raises(when(( ground(_), ( nonvar(_) ; foo ) ), true), domain_error(when_condition, _)),
    Cycle = ( nonvar(_), Cycle ),
    raises(when(Cycle, true), _).

powers_are_refused_before_they_are_computed :-
    forall(member(Power, [3**(2*10**8), 7^(10^8), 9^(10^30), (-3)**(2*10**8), 3r2**(12*10**7), (2**64-1)**(42*10**5)]),
           raises(_ is Power, resource_error(_))).
