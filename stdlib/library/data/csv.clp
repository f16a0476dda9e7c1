% Tables in files, as spreadsheets save them.

%! csv_read_file(+File, -Rows)
%! csv_read_file(+File, -Rows, +Options)
%  Rows has a row(Field, ...) for each line of File that is not empty. Numbers
%  are converted. The encoding is recognised, and so is the separator among
%  comma, semicolon and tab. The options are separator(Code), functor(Name),
%  arity(N), convert(Bool), strip(Bool), match_arity(Bool), skip_header(Prefix),
%  ignore_quotes(Bool), case(up), case(down) and those of open/4.

csv_read_file(File, Rows) :-
    csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Options) :-
    partition(is_for_file, Options, ForFile, ForTable),
    setup_call_cleanup(open(File, read, Stream, ForFile),
                       csv_read_stream(Stream, Rows, ForTable),
                       close(Stream)).

is_for_file(Option) :-
    (   Option = (Name = _)
    ->  true
    ;   functor(Option, Name, _)
    ),
    memberchk(Name, [encoding, bom, type, newline, lock, buffer]).

%! csv_read_file_row(+File, -Row, +Options)
%  Row is each of those rows in turn. The option line(N) gives its number.

csv_read_file_row(File, Row, Options) :-
    select_option(line(Number), Options, Others, _),
    partition(is_for_file, Others, ForFile, ForTable),
    setup_call_cleanup(open(File, read, Stream, ForFile),
                       numbered_row(Stream, Number, Row, ForTable),
                       close(Stream)).

numbered_row(Stream, Number, Row, Options) :-
    (   var(Number)
    ->  '$csv_each_row'(Stream, Number, Row, Options)
    ;   must_be(integer, Number),
        once('$csv_each_row'(Stream, Number, Found, Options)),
        Row = Found
    ).

%! csv_options(-Compiled, +Options)
%  Prepares Options for csv_read_row/3. The separator is a comma unless Options
%  has another.

csv_options(Compiled, Options) :-
    append(Options, [separator(0',), arity(_)], Compiled).

%! csv_write_file(+File, +Rows)
%! csv_write_file(+File, +Rows, +Options)
%! csv_write_stream(+Stream, +Rows, +Options)
%  Writes each of Rows as a line. A row is a list, or a term such as row(A,B,C).
%  A cell date(Y,M,D) is written as 2024-12-31. Text that a spreadsheet would
%  run as a formula gets a leading apostrophe, which reading takes off again.
%  guard_formulas(false) turns that off, and separator(Code) replaces the comma.
%  decimal(',') writes floats with a comma, and separates with semicolons.

csv_write_file(File, Rows) :-
    csv_write_file(File, Rows, []).

csv_write_file(File, Rows, Options) :-
    partition(is_for_file, Options, ForFile, ForTable),
    file_base_name(File, Name),
    (   downcase_atom(Name, Lower),
        atom_concat(_, '.tsv', Lower)
    ->  append(ForTable, [separator(0'\t)], Settings)
    ;   Settings = ForTable
    ),
    csv_text(Rows, Text, Settings),
    setup_call_cleanup(open(File, write, Stream, ForFile), write(Stream, Text), close(Stream)).

csv_write_stream(Stream, Rows, Options) :-
    csv_text(Rows, Text, Options),
    write(Stream, Text).

csv_text(Rows, Text, Options) :-
    select_option(decimal(Mark), Options, Others, '.'),
    '$csv_text'(Rows, Text, Mark, Others).

%! csv(?Rows)//
%! csv(?Rows, +Options)//
%  The character codes of a table.

csv(Rows) -->
    csv(Rows, []).

csv(Rows, Options, Codes, Rest) :-
    (   ground(Rows)
    ->  csv_text(Rows, Text, Options),
        format(codes(Codes, Rest), '~s', [Text])
    ;   setup_call_cleanup(open_string(Codes, Stream), csv_read_stream(Stream, Rows, Options), close(Stream)),
        Rest = []
    ).
