% JSON, as the classic terms of library(http/json).

%! json_read(+Stream, -Term)
%  The same as json_read/3 without options.

json_read(Stream, Term) :-
    json_read(Stream, Term, []).

%! json_write_file(+File, +Term)
%  Writes Term as the one JSON value of File.

json_write_file(File, Term) :-
    must_be(acyclic, Term),
    '$json_text'(Term, Text, []),
    setup_call_cleanup(open(File, write, Stream), format(Stream, '~s~n', [Text]), close(Stream)).

%! atom_json_term(?Text, ?Term, +Options)
%  Reads Term from Text, or writes it on one line. as(Kind) makes Text a string,
%  codes or chars, and not an atom.

atom_json_term(Text, Term, Options) :-
    (   nonvar(Text)
    ->  '$json_term'(Text, Term, Options)
    ;   select_option(as(Kind), Options, Others, atom),
        Sink =.. [Kind, Text],
        append(Others, [width(0)], Settings),
        with_output_to(Sink, json_write(current_output, Term, Settings))
    ).

%! is_json_term(@Term)
%  json_write/2 can write Term.

is_json_term(Term) :-
    catch('$json_text'(Term, _, [width(0)]), error(_, _), fail).

%! json_write(+Stream, +Term)
%! json_write(+Stream, +Term, +Options)
%  Writes a term such as json_read/3 gives. A member may also be Key-Value or
%  Key(Value). What is wider than width(72) is spread over lines and indented by
%  step(2), and width(0) keeps it on one. serialize_unknown(true) writes any other
%  term as a string. true(Term), false(Term) and null(Term) name the constants.

json_write(Stream, Term) :-
    json_write(Stream, Term, []).

json_write(Stream, Term, Options) :-
    must_be(acyclic, Term),
    '$json_text'(Term, Text, Options),
    format(Stream, '~s', [Text]).
