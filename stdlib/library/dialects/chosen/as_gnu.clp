% What means something else, or nothing, unless the dialect is GNU Prolog.

%! ?X #= ?Y is constraint
%! ?X #\= ?Y is constraint
%! ?X #< ?Y is constraint
%! ?X #=< ?Y is constraint
%! ?X #> ?Y is constraint
%! ?X #>= ?Y is constraint
%! #\ ?P is constraint
%! ?P #/\ ?Q is constraint
%! ?P #\/ ?Q is constraint
%! ?P #==> ?Q is constraint
%! ?P #<=> ?Q is constraint
%  No variable of a constraint is negative.

X #= Y :-
    X #=# Y.

X #\= Y :-
    X #\=# Y.

X #< Y :-
    X #<# Y.

X #=< Y :-
    X #=<# Y.

X #> Y :-
    X #># Y.

X #>= Y :-
    X #>=# Y.

#\ P :-
    holds(#\ P).

P #/\ Q :-
    holds(P #/\ Q).

P #\/ Q :-
    holds(P #\/ Q).

P #==> Q :-
    holds(P #==> Q).

P #<=> Q :-
    holds(P #<==> Q).

holds(Formula) :-
    '$naturals'(Formula),
    system:Formula.

%! fd_dom(?Var, -Values) is reflection

fd_dom(Var, Values) :-
    fd_set(Var, Set),
    fdset_to_list(Set, Values).

%! suffix(?Suffix, ?List)

suffix(Suffix, List) :-
    append(_, Suffix, List).

%! statistics(+Key, -Value)

statistics(Key, Value) :-
    (   atom(Key),
        memberchk(Key-Own, [cpu_time-runtime, user_time-runtime, real_time-walltime])
    ->  system:statistics(Own, Value)
    ;   system:statistics(Key, Value)
    ).

%! write_to_codes(?Codes, @Term)
%! write_to_chars(?Characters, @Term)
%! format_to_codes(?Codes, +Template, +Arguments)
%! format_to_chars(?Characters, +Template, +Arguments)

write_to_codes(Codes, Term) :-
    format(codes(Codes), "~w", [Term]).

write_to_chars(Characters, Term) :-
    format(chars(Characters), "~w", [Term]).

format_to_codes(Codes, Template, Arguments) :-
    format(codes(Codes), Template, Arguments).

format_to_chars(Characters, Template, Arguments) :-
    format(chars(Characters), Template, Arguments).

%! format(+Template, +Arguments)
%! format(+Sink, +Template, +Arguments)
%  Also with the conversions of C's printf, such as %3d, %-10s and %.2f.

format(Template, Arguments) :-
    current_output(Stream),
    format(Stream, Template, Arguments).

format(Sink, Template, Arguments) :-
    text_to_string(Template, Text),
    string_chars(Text, Characters),
    phrase(translated(Own), Characters),
    system:format(Sink, Own, Arguments).

translated(Own) -->
    (   ['~', Next]
    ->  { Own = ['~', Next|Rest] },
        translated(Rest)
    ;   ['%', '%']
    ->  { Own = ['%'|Rest] },
        translated(Rest)
    ;   ['%'],
        conversion(Directives)
    ->  { append(Directives, Rest, Own) },
        translated(Rest)
    ;   [Next]
    ->  { Own = [Next|Rest] },
        translated(Rest)
    ;   { Own = [] }
    ).

conversion(Directives) -->
    (   [Flag],
        { memberchk(Flag, [-, '0']) }
    ->  []
    ;   { Flag = ' ' }
    ),
    numeral(Width),
    (   ['.']
    ->  numeral(Precision)
    ;   { Precision = [] }
    ),
    [Letter],
    { directive(Letter, Precision, Directive),
      padded(Width, Flag, ['~'|Directive], Directives)
    }.

numeral([Digit|Digits]) -->
    [Digit],
    { char_type(Digit, digit) },
    !,
    numeral(Digits).
numeral([]) -->
    [].

directive(Letter, Precision, Directive) :-
    (   memberchk(Letter, [e, f, g])
    ->  append(Precision, [Letter], Directive)
    ;   memberchk(Letter-Directive, [d-[d], i-[d], u-[d], c-[c], s-[a], o-['8', r], x-['1', '6', r], 'X'-['1', '6', 'R']])
    ).

padded(Width, Flag, Directive, Directives) :-
    (   Width == []
    ->  Directives = Directive
    ;   Flag == (-)
    ->  append([['~', '|'], Directive, ['~'|Width], [+]], Directives)
    ;   append([['~', '|', '~', '`', Flag, t], Directive, ['~'|Width], [+]], Directives)
    ).
