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
%  Also with the conversions of C's printf without a tilde, such as %3d and %.2f,
%  and with widths for ~a and ~s.

format(Template, Arguments) :-
    current_output(Stream),
    format(Stream, Template, Arguments).

format(Sink, Template, Arguments) :-
    text_to_string(Template, Text),
    string_chars(Text, Characters),
    phrase(translated(Own), Characters),
    system:format(Sink, Own, Arguments).

translated(Own) -->
    (   ( ['~', '%'] ; ['%'] ),
        conversion(Conversion)
    ->  { append(['~', '%'|Conversion], Rest, Own) },
        translated(Rest)
    ;   ['~'],
        among(`0123456789`, [Digit|Digits]),
        [Letter],
        { with_width(Letter, [Digit|Digits], Conversion) }
    ->  { append(['~', '%', -|Conversion], Rest, Own) },
        translated(Rest)
    ;   ['~', r]
    ->  { Own = ['~', '8', r|Rest] },
        translated(Rest)
    ;   ['~', Next]
    ->  { Own = ['~', Next|Rest] },
        translated(Rest)
    ;   [Next]
    ->  { Own = [Next|Rest] },
        translated(Rest)
    ;   { Own = [] }
    ).

conversion(Conversion) -->
    (   ['%']
    ->  { Conversion = ['%'] }
    ;   among(`-+#*.0123456789l`, Layout),
        [Letter],
        { sub_atom(diuoxXeEfgGsc, _, 1, _, Letter),
          append(Layout, [Letter], Conversion)
        }
    ).

% The longest run of characters that have one of these Codes.
among(Codes, Characters) -->
    (   [First],
        { char_code(First, Code),
          memberchk(Code, Codes)
        }
    ->  { Characters = [First|Others] },
        among(Codes, Others)
    ;   { Characters = [] }
    ).

with_width(a, Width, Conversion) :-
    append(Width, [s], Conversion).
with_width(s, Width, Conversion) :-
    append([Width, ['.'], Width, [s]], Conversion).
