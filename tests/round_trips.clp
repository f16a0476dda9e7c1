% Seeded random tables and JSON values are written and read back.

% Text is built from the pieces that readers and writers treat specially.
piece(Piece) :-
    random_member(Piece,
                  [ a, 'B', 'é', '€', '😀', ' ', ',', ';', '\t', '|', '"', '""', '\n', '\r', '\r\n', '\'', =, -,
                    '\\', '[]', '{}', 'sep=', '\xFEFF\', '\x1A\', '7', '.', true, null, '</', '#'
                  ]).

text(Text) :-
    random_between(0, 4, Length),
    length(Pieces, Length),
    maplist(piece, Pieces),
    atomic_list_concat(Pieces, Text).

random_integer(Integer) :-
    random_member(Most, [9, 2000, 1000000000000000000000000]),
    Least is -Most,
    random_between(Least, Most, Integer).

random_float(Float) :-
    random_between(-9999, 9999, Digits),
    random_member(Scale, [0.001, 0.25, 1.0, 1.0e-30, 1.0e30]),
    Float is Digits*Scale.

random_list(Most, Generator, List) :-
    random_between(0, Most, Length),
    length(List, Length),
    maplist(Generator, List).

same(Written, Read) :-
    (   Written == Read
    ->  true
    ;   throw(changed(Written, Read))
    ).

repeatedly(Count, Goal) :-
    set_random(seed(1)),
    forall(between(1, Count, _), Goal).

% Rows as they stand

% Text that spells a number is read as that number, unless convert(false) is given.
cell(Cell) :-
    random_member(Generator, [text, text, text, random_integer, random_float]),
    call(Generator, Value),
    (   atom(Value),
        atom_number(Value, _)
    ->  cell(Cell)
    ;   Cell = Value
    ).

row(Generators, Row) :-
    maplist(call, Generators, Cells),
    Row =.. [row|Cells].

% Some rows are written as lists.
given_as(Row, Given) :-
    Row =.. [_|Cells],
    random_member(Given, [Row, Cells]).

rows_survive :-
    repeatedly(1500, rows_survive_once).

rows_survive_once :-
    random_member(Generator-Options, [cell-[], text-[convert(false)], cell-[strip(true)]]),
    random_list(3, =(Generator), Others),
    random_list(4, row([Generator|Others]), Rows),
    maplist(given_as, Rows, Given),
    random_member(Separator, `,;\t| `),
    csv_write_file('t.csv', Given, [separator(Separator)|Options]),
    Told = [separator(Separator)|Options],
    forall(reader(Told, Reader), ( call(Reader, Read), same(Rows, Read) )),
    (   memberchk(Separator, `,;\t`)
    ->  csv_read_file('t.csv', Recognised, Options),
        same(Rows, Recognised)
    ;   true
    ).

reader(Options, Reader) :-
    member(Name, [whole_file, by_backtracking, row_by_row, by_grammar]),
    Reader =.. [Name, Options].

whole_file(Options, Rows) :-
    csv_read_file('t.csv', Rows, Options).

by_backtracking(Options, Rows) :-
    findall(Row, csv_read_file_row('t.csv', Row, Options), Rows).

row_by_row(Options, Rows) :-
    csv_options(Compiled, Options),
    setup_call_cleanup(open('t.csv', read, Stream), rest_of_rows(Stream, Compiled, Rows), close(Stream)).

rest_of_rows(Stream, Options, Rows) :-
    csv_read_row(Stream, Row, Options),
    (   Row == end_of_file
    ->  Rows = []
    ;   Rows = [Row|Rest],
        rest_of_rows(Stream, Options, Rest)
    ).

by_grammar(Options, Rows) :-
    whole_file(Options, Written),
    phrase(csv(Written, Options), Codes),
    phrase(csv(Rows, Options), Codes).

% Typed tables

% A table drops the spaces around a cell.
trimmed_text(Text) :-
    text(Inner),
    random_member(First, [x, -, '"', '0']),
    atomic_list_concat([First, Inner, y], Text).

random_date(date(Year, Month, Day)) :-
    random_between(1, 9999, Year),
    random_between(1, 12, Month),
    random_between(1, 28, Day).

random_number(Number) :-
    random_member(Number, [1r3, -7, 2.5, 1.0Inf]).

grade(Grade) :-
    grades(Grades),
    random_member(Grade, Grades).

grades(['A+', 'A-', 'A', a, 15, 1.5, -15, '1-5', 'C++', 'C#']).

column(Type-Generator) :-
    grades(Grades),
    random_member(Type-Generator,
                  [ atom-trimmed_text, integer-random_integer, float-random_float, number-random_number,
                    date-random_date, oneof(Grades)-grade
                  ]).

tables_survive :-
    repeatedly(600, table_survives).

table_survives :-
    random_list(3, column, Others),
    column(First),
    pairs_keys_values([First|Others], Types, Generators),
    foldl([Type, Name:Type, Name, N, Next]>>( atom_concat(c, N, Name), Next is N+1 ), Types, Columns, Names, 1, _),
    random_list(4, row(Generators), Rows),
    random_member(Separator, `,;\t`),
    csv_write_file('t.csv', [Names|Rows], [separator(Separator)]),
    csv_read_table('t.csv', Columns, Read, [decimal('.')]),
    same(Rows, Read).

% A file that lacks one of its quotes is refused, or else has all its rows.
missing_quotes_lose_no_rows :-
    repeatedly(400, missing_quote_loses_no_rows).

missing_quote_loses_no_rows :-
    length(Lines, 5),
    maplist([Line]>>random_member(Line, [`"a",1\n`, `b,2\n`, `"c, d",3\n`, `e,"4"\n`]), Lines),
    append([`n,h\n"f",0\n`|Lines], Whole),
    findall(Codes, select(0'", Whole, Codes), Damaged),
    random_member(Codes, Damaged),
    setup_call_cleanup(open('t.csv', write, Stream), format(Stream, '~s', [Codes]), close(Stream)),
    catch(( csv_read_file('t.csv', All), length(All, 7) ), error(_, _), true),
    catch(( csv_read_table('t.csv', [n:atom], Rows), length(Rows, 6) ), error(_, _), true).

% JSON

json_value(Depth, Value) :-
    Deeper is Depth-1,
    random_between(0, 6, Kind),
    (   Kind >= 5,
        Depth > 0
    ->  random_list(3, json_value(Deeper), Values),
        (   Kind =:= 5
        ->  Value = Values
        ;   maplist([Member, Key=Member]>>text(Key), Values, Members),
            sort(1, @<, Members, Distinct),
            Value = json(Distinct)
        )
    ;   random_member(Generator, [text, text, random_integer, random_float, constant]),
        call(Generator, Value)
    ).

constant(Value) :-
    random_member(Value, [@(true), @(false), @(null), "[]", json(['$serde_json::private::Number'='1'])]).

json_survives :-
    repeatedly(1000, json_survives_once).

json_survives_once :-
    json_value(3, Value),
    json_write_file('t.json', Value),
    json_read_file('t.json', FromFile),
    same(Value, FromFile),
    setup_call_cleanup(open('t.json', read, Stream), json_read(Stream, FromStream), close(Stream)),
    same(Value, FromStream),
    atom_json_term(Text, Value, []),
    atom_json_term(Text, FromAtom, []),
    same(Value, FromAtom).
