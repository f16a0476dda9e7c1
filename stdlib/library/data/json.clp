% JSON, as the classic terms of library(http/json).
%
% Writing first makes a term into text(String), or into group(Width, Open, Close,
% Items), where each item is Prefix-Value and Width is that of it all on one line.

%! json_read(+Stream, -Term)
%  The same as json_read/3 without options.

json_read(Stream, Term) :-
    json_read(Stream, Term, []).

%! json_write_file(+File, +Term)
%  Writes Term as the one JSON value of File.

json_write_file(File, Term) :-
    with_output_to(string(Text), json_write(current_output, Term)),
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
    catch(shape([], Term, _), error(_, _), fail).

%! json_write(+Stream, +Term)
%! json_write(+Stream, +Term, +Options)
%  Writes a term such as json_read/3 gives. A member may also be Key-Value or
%  Key(Value). What is wider than width(72) is spread over lines and indented by
%  step(2), and width(0) keeps it on one. serialize_unknown(true) writes any other
%  term as a string. true(Term), false(Term) and null(Term) name the constants.

json_write(Stream, Term) :-
    json_write(Stream, Term, []).

json_write(Stream, Term, Options) :-
    '$check_options'(json_write/3, Options,
                     [width(_), step(_), tab(_), indent(_), true(_), false(_), null(_), serialize_unknown(_)]),
    must_be(acyclic, Term),
    shape(Options, Term, Shape),
    option(width(Width), Options, 72),
    option(step(Step), Options, 2),
    option(tab(Tab), Options, 8),
    option(indent(Indent), Options, 0),
    format(Stream, '~@', [write_shape(Shape, Indent, layout(Width, Step, Tab))]).

shape(Options, Term, Shape) :-
    (   var(Term)
    ->  instantiation_error(Term)
    ;   constant(Term, Options, Name)
    ->  Shape = text(Name)
    ;   Term = json(Members),
        is_list(Members)
    ->  maplist(member_item(Options), Members, Items),
        group("{", "}", Items, Shape)
    ;   is_list(Term)
    ->  maplist(element_item(Options), Term, Items),
        group("[", "]", Items, Shape)
    ;   number(Term)
    ->  number_text(Term, Text),
        Shape = text(Text)
    ;   ( atomic(Term) ; option(serialize_unknown(true), Options) )
    ->  format(string(Plain), '~w', [Term]),
        '$json_string'(Plain, Text),
        Shape = text(Text)
    ;   type_error(json_term, Term)
    ).

constant(Term, Options, Name) :-
    member(Name, [true, false, null]),
    Option =.. [Name, Given],
    option(Option, Options, @(Name)),
    Given == Term.

number_text(Number, Text) :-
    (   integer(Number)
    ->  Text = Number
    ;   abs(Number) < inf
    ->  Text is float(Number)
    ;   type_error(json_term, Number)
    ).

member_item(Options, Member, Prefix-Shape) :-
    must_be(nonvar, Member),
    (   ( Member = (Key = Value) ; Member = Key-Value ; Member =.. [Key, Value] )
    ->  '$json_string'(Key, Quoted),
        string_concat(Quoted, ":", Prefix),
        shape(Options, Value, Shape)
    ;   type_error(json_member, Member)
    ).

element_item(Options, Term, ""-Shape) :-
    shape(Options, Term, Shape).

group(Open, Close, Items, group(Width, Open, Close, Items)) :-
    foldl(add_width, Items, 0, Width).

add_width(Prefix-Shape, Before, After) :-
    string_length(Prefix, Length),
    (   Shape = text(Text)
    ->  atom_length(Text, Own)
    ;   arg(1, Shape, Inner),
        Own is Inner+2
    ),
    After is Before+Length+Own+2.

write_shape(text(Text), _, _) :-
    write(Text).
write_shape(group(Own, Open, Close, Items), Indent, Layout) :-
    Layout = layout(Width, Step, _),
    write(Open),
    (   ( Width =:= 0 ; Indent+Own =< Width )
    ->  foldl(write_beside(layout(0, 0, 0)), Items, "", _),
        (   Open == "[",
            Items \== []
        ->  write(" ")
        ;   true
        )
    ;   Deeper is Indent+Step,
        foldl(write_below(Deeper, Layout), Items, "", _),
        new_line(Indent, Layout)
    ),
    write(Close).

write_beside(Layout, Prefix-Shape, Separator, ", ") :-
    gap(Shape, Gap),
    format('~s~s~s', [Separator, Prefix, Gap]),
    write_shape(Shape, 0, Layout).

write_below(Indent, Layout, Prefix-Shape, Separator, ",") :-
    write(Separator),
    new_line(Indent, Layout),
    (   Prefix == ""
    ->  true
    ;   gap(Shape, Gap),
        format('~s~s', [Prefix, Gap])
    ),
    write_shape(Shape, Indent, Layout).

gap(text(_), "").
gap(group(_, _, _, _), " ").

new_line(Indent, layout(_, _, Tab)) :-
    (   Tab > 1
    ->  divmod(Indent, Tab, Tabs, Spaces)
    ;   Tabs-Spaces = 0-Indent
    ),
    format('~n~*c~*c', [Tabs, 0'\t, Spaces, 0'\s]).
