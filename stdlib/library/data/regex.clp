% The predicates of regular expressions that are built on those of src/text/regex.

%! re_match(+Regex, +Text)
%! re_matchsub(+Regex, +Text, -Captures)
%! re_split(+Regex, +Text, -Parts)
%! re_replace(+Regex, +With, +Text, -Result)
%  The same without options.

re_match(Regex, Text) :-
    re_match(Regex, Text, []).

re_matchsub(Regex, Text, Captures) :-
    re_matchsub(Regex, Text, Captures, []).

re_split(Regex, Text, Parts) :-
    re_split(Regex, Text, Parts, []).

re_replace(Regex, With, Text, Result) :-
    re_replace(Regex, With, Text, Result, []).

%! re_foldl(:Goal, +Regex, +Text, ?Start, ?End, +Options)
%  The same as foldl/4 over the Captures of each match, as re_matchsub/4 gives them.

re_foldl(Goal, Regex, Text, Start, End, Options) :-
    '$re_matches'(Regex, Text, Matches, Options),
    foldl(Goal, Matches, Start, End).

%! get_dict(?Key, +Captures, -Value)
%! dict_pairs(+Captures, -Tag, -Pairs)
%  Read the Captures of a match, which are dict(re_match, Pairs). Pairs is a
%  sorted list of Key-Value, where Key is the name of a group or else its number.

get_dict(Key, Captures, Value) :-
    dict_pairs(Captures, _, Pairs),
    (   var(Key)
    ->  member(Key-Value, Pairs)
    ;   memberchk(Key-Found, Pairs),
        Value = Found
    ).

dict_pairs(Captures, Tag, Pairs) :-
    must_be(nonvar, Captures),
    (   Captures = dict(_, _)
    ->  Captures = dict(Tag, Pairs)
    ;   type_error(dict, Captures)
    ).
