% The data of a model and its results: facts, arrays and tables, as CSV or JSON.

%! csv_read_facts(+File, :Template)
%! csv_read_facts(+File, :Template, +Options)
%  Makes each row of File a fact, in place of the facts that there were. Template,
%  such as need(day:integer, shift:atom), gives the name of the predicate and its
%  columns. The columns and options are as for csv_read_table/4.

csv_read_facts(File, Template) :-
    csv_read_facts(File, Template, []).

csv_read_facts(File, Module:Template, Options) :-
    must_be(compound, Template),
    Template =.. [Name|Columns],
    append(Options, [functor(Name)], Settings),
    csv_read_table(File, Columns, Facts, Settings),
    functor(Template, Name, Arity),
    functor(Head, Name, Arity),
    retractall(Module:Head),
    forall(member(Fact, Facts), assertz(Module:Fact)).

%! csv_read_array(+File, -Array)
%! csv_read_array(+File, -Array, +Options)
%  Array has the matrix in File, with the headings of its rows and columns for
%  keys. A cell is a number, a date or an atom, and stays unbound where it is empty.
%  headings(both), headings(rows), headings(columns) or headings(none) says which
%  there are, where the file does not show that. rank(N) reads what
%  csv_write_array/3 writes for another number of dimensions than 2. separator(Char)
%  and decimal(Char) are as for csv_read_table/4.

csv_read_array(File, Array) :-
    csv_read_array(File, Array, []).

csv_read_array(File, Array, Options) :-
    select_option(rank(Rank), Options, Options1, 2),
    must_be(positive_integer, Rank),
    select_option(headings(Given), Options1, Others, _),
    '$csv_matrix'(File, Others, Numbered),
    exclude(is_empty, Numbered, Filled),
    (   var(Given),
        Rank =:= 2
    ->  without_title(Filled, Untitled),
        find_headings(Untitled, File, Headings)
    ;   ignore(Given = both),
        must_be(oneof([both, rows, columns, none]), Given),
        Untitled-Headings = Filled-Given
    ),
    % Where rows count by their position, one of empty cells counts too.
    (   memberchk(Headings, [none, columns]),
        Untitled == Filled
    ->  Lines = Numbered
    ;   Lines = Untitled
    ),
    (   Lines = [_-First|_]
    ->  maplist(check_width(File, First), Lines)
    ;   file_error(existence_error(row, File), '~w is empty', [File])
    ),
    matrix(Headings, Rank, Lines, File, Found),
    Array = Found.

file_error(Formal, Template, Arguments) :-
    format(atom(Message), Template, Arguments),
    throw(error(Formal, context(csv_read_array/3, Message))).

check_width(File, First, Line-Cells) :-
    (   same_length(First, Cells)
    ->  true
    ;   maplist(length, [First, Cells], [Wanted, Width]),
        file_error(domain_error(row_length(Wanted), Width), '~w, line ~d: the rows differ in length', [File, Line])
    ).

% A title is one text with nothing beside it.
without_title(Lines, Rest) :-
    (   Lines = [_-[Title|Beside]|Later],
        atom(Title),
        maplist(var, Beside),
        Later = [_-[_, Second, Third|_]|_],
        nonvar(Second),
        nonvar(Third)
    ->  Rest = Later
    ;   Rest = Lines
    ).

is_empty(_-Cells) :-
    maplist(var, Cells).

find_headings([], _, none).
find_headings([Line-[Corner|Top]|Lines], File, Headings) :-
    Left = [Cell || _-[Cell|_] in Lines],
    (   var(Corner),
        ground(Top-Left),
        Top \== []
    ->  Headings = both
    ;   \+ has_text([Corner|Top])
    ->  Headings = none
    ;   has_text(Top),
        has_text(Left)
    ->  Headings = both
    ;   Top = [First, _|_],
        memberchk(First, [0, 1]),
        ground(Top),
        length(Top, Count),
        Last is First+Count-1,
        numlist(First, Last, Top)
    ->  Headings = both
    ;   Advice = '~w, line ~d: say which headings there are, with headings(both), headings(rows) or headings(columns)',
        file_error(domain_error(clear_headings, File), Advice, [File, Line])
    ).

has_text(Cells) :-
    member(Cell, Cells),
    callable(Cell),
    !.

% The last dimension runs across the columns, and each other has a column of keys.
matrix(Headings, Rank, Lines, File, Array) :-
    (   memberchk(Headings, [both, columns])
    ->  Lines = [Line-Header|Body]
    ;   Lines = [Line-Header|_],
        Body = Lines
    ),
    (   memberchk(Headings, [both, rows])
    ->  KeyCount is max(Rank-1, 1),
        maplist(split_row(File, KeyCount), [Line-Header|Body], [_-_-Top|Rows])
    ;   Rank =< 2
    ->  Top = Header,
        foldl(numbered_row, Body, Rows, 1, _)
    ;   file_error(domain_error(rank, Rank), '~w needs headings for its rows', [File])
    ),
    (   memberchk(Headings, [both, columns])
    ->  check_keys(File, Line, Top),
        Across = Top
    ;   length(Top, Across)
    ),
    Keys = [Own || _-Own-_ in Rows],
    check_rows(Rows, File),
    (   Keys == []
    ->  Down = [[]]
    ;   transpose(Keys, Columns),
        maplist(list_to_set, Columns, Down)
    ),
    filled_array(Rank, Down, Across, Rows, File, Array).

split_row(File, KeyCount, Line-Cells, Line-Keys-Values) :-
    length(Keys, KeyCount),
    (   append(Keys, Values, Cells)
    ->  true
    ;   file_error(domain_error(row_length(KeyCount), Cells), '~w, line ~d: too few cells', [File, Line])
    ).

numbered_row(Line-Values, Line-[Number]-Values, Number, Next) :-
    Next is Number+1.

check_keys(File, Line, Keys) :-
    (   ground(Keys)
    ->  true
    ;   file_error(existence_error(heading, File), '~w, line ~d: a heading is empty', [File, Line])
    ).

check_rows(Rows, File) :-
    forall(member(Line-Keys-_, Rows), check_keys(File, Line, Keys)),
    msort([Own-Number || Number-Own-_ in Rows], Sorted),
    (   nextto(Same-Earlier, Same-Later, Sorted)
    ->  file_error(domain_error(unique_key, Same), '~w, lines ~d and ~d', [File, Earlier, Later])
    ;   true
    ).

filled_array(1, [Keys], _, Rows, File, Array) :-
    !,
    array(Array, [Keys]),
    array_cells(Array, Cells),
    (   maplist(only_value, Rows, Cells)
    ->  true
    ;   file_error(domain_error(rank, 1), '~w has more than one column of values', [File])
    ).
filled_array(_, Down, Across, Rows, _, Array) :-
    append(Down, [Across], Dimensions),
    array(Array, Dimensions),
    maplist(fill_row(Array), Rows).

only_value(_-_-[Value], Value).

fill_row(Array, _-Keys-Values) :-
    append(Keys, [*], Indices),
    '$notation_subscript'(Array, Indices, 'Array', Values).

%! csv_write_array(+File, +Array)
%! csv_write_array(+File, +Array, +Options)
%  Writes an array or nested lists with the keys for headings. The last dimension
%  runs across, unless it is the only one, and each other has a column of keys. An
%  unbound cell stays empty. corner(Names) gives headings to the columns of keys,
%  and headings(none) writes the cells alone. Other options go to csv_write_file/3.

csv_write_array(File, Array) :-
    csv_write_array(File, Array, []).

csv_write_array(File, Given, Options) :-
    select_option(corner(Names), Options, Options1, []),
    select_option(headings(Headings), Options1, Others, both),
    must_be(oneof([both, none]), Headings),
    to_array(Given, Array),
    '$array_table'(Array, Names, [Header|Rows]),
    (   Headings == both
    ->  Table = [Header|Rows]
    ;   array(Array, Dimensions),
        length(Dimensions, Rank),
        Table = [Values || Row in Rows, Count is max(Rank-1, 1), length(Keys, Count), append(Keys, Values, Row)]
    ),
    csv_write_file(File, Table, Others).

%! '$array_table'(+Array, +Corner, -Rows)

'$array_table'(Array, Corner, [Header|Rows]) :-
    '$array_keys'(Array, Keys),
    (   Keys = [_]
    ->  Down-Across = Keys-[value]
    ;   once(append(Down, [Across], Keys))
    ),
    flatten([Corner], Names),
    same_length(Down, Above),
    (   prefix(Names, Above)
    ->  append(Above, Across, Header0),
        maplist(shown_cell, Header0, Header)
    ;   domain_error(corner_headings, Corner)
    ),
    array_cells(Array, Cells),
    findall(Left, maplist(member, Left, Down), Lefts),
    foldl(table_row(Across), Lefts, Rows, Cells, []).

table_row(Across, Left, Row, Cells, Later) :-
    same_length(Across, Own),
    append(Own, Later, Cells),
    maplist(shown_cell, Own, Shown),
    append(Left, Shown, Row).

shown_cell(Cell, Shown) :-
    (   var(Cell)
    ->  Shown = ''
    ;   Shown = Cell
    ).

%! csv_write_table(+File, +Columns, +Rows)
%! csv_write_table(+File, +Columns, +Rows, +Options)
%  Writes the headings Columns, and under them Rows, which are lists or terms. The
%  cells of a column Name:integer, Name:number or Name:float are evaluated, and those
%  of Name:time are minutes to be written as 08:30. Options go to csv_write_file/3.

csv_write_table(File, Columns, Rows) :-
    csv_write_table(File, Columns, Rows, []).

csv_write_table(File, Columns, Rows, Options) :-
    typed_rows(Columns, Rows, Names, Lists),
    csv_write_file(File, [Names|Lists], Options).

typed_rows(Columns, Rows, Names, Lists) :-
    must_be(list(nonvar), Columns),
    must_be(list, Rows),
    maplist(column_parts, Columns, Names, Types),
    maplist(typed_row(Types), Rows, Lists).

column_parts(Column, Name, Type) :-
    (   Column = Name:Type
    ->  true
    ;   Name-Type = Column-any
    ).

typed_row(Types, Row, Values) :-
    (   is_list(Row)
    ->  Cells = Row
    ;   must_be(compound, Row),
        Row =.. [_|Cells]
    ),
    (   same_length(Types, Cells)
    ->  maplist(typed_cell, Types, Cells, Values)
    ;   length(Types, Length),
        domain_error(row_length(Length), Row)
    ).

typed_cell(Type, Cell, Value) :-
    (   memberchk(Type, [integer, number, float])
    ->  Value is Cell
    ;   Type == time
    ->  Minutes is Cell,
        time_of_day(Value, Minutes)
    ;   Value = Cell
    ).

%! to_array(+Nested, -Array)
%  Array has the items of nested lists, indexed from 1, or of nested JSON objects,
%  indexed by their keys. A key such as "3" is an integer, and null stays unbound.

to_array(Nested, Array) :-
    (   '$is_array'(Nested)
    ->  Array = Nested
    ;   level(Nested, _, _)
    ->  must_be(acyclic, Nested),
        nested_dimensions(Nested, Dimensions),
        array(Found, Dimensions),
        array_cells(Found, Cells),
        phrase(nested_cells(Dimensions, Nested), Cells),
        Array = Found
    ;   must_be(list, Nested)
    ).

% Dimension is the length of a list, or the keys of an object.
level(Nested, Dimension, Items) :-
    (   is_list(Nested)
    ->  length(Nested, Dimension),
        Items = Nested
    ;   subsumes_term(json(_), Nested),
        Nested = json(Members),
        maplist(key_and_item, Members, Dimension, Items)
    ).

key_and_item(Name=Item, Key, Item) :-
    (   atom(Name),
        atom_number(Name, Number),
        integer(Number),
        term_to_atom(Number, Name)
    ->  Key = Number
    ;   Key = Name
    ).

nested_dimensions(Nested, Dimensions) :-
    (   level(Nested, Dimension, Items)
    ->  Dimensions = [Dimension|Inner],
        (   Items = [First|_]
        ->  nested_dimensions(First, Inner)
        ;   Inner = []
        )
    ;   Dimensions = []
    ).

nested_cells([], Item) -->
    (   { Item == @(null) }
    ->  [_]
    ;   { level(Item, _, _) }
    ->  { domain_error(rectangular_array, Item) }
    ;   [Item]
    ).
nested_cells([Dimension|Inner], Nested) -->
    (   { level(Nested, Own, Items),
          in_order_of(Dimension, Own, Items, Ordered)
        }
    ->  foldl(nested_cells(Inner), Ordered)
    ;   { domain_error(rectangular_array, Nested) }
    ).

% The objects of one level may have their keys in different orders.
in_order_of(Wanted, Own, Items, Ordered) :-
    (   Wanted == Own
    ->  Ordered = Items
    ;   maplist(is_list, [Wanted, Own]),
        pairs_keys_values(Given, Own, Items),
        pairs_keys_values(Asked, Wanted, Ordered),
        maplist(keysort, [Given, Asked], [Same, Same])
    ).

%! json_read_array(+File, -Array)
%  Array has the nested lists or objects of a JSON file, as for to_array/2.

json_read_array(File, Array) :-
    json_read_file(File, Term),
    to_array(Term, Array).

%! json_write_array(+File, +Array)
%  Writes a dimension that counts from 1 as a list, and any other as an object. An
%  unbound cell is null.

json_write_array(File, Given) :-
    to_array(Given, Array),
    '$array_keys'(Array, Keys),
    '$array_rows'(Array, Rows),
    json_level(Keys, Rows, Term),
    json_write_file(File, Term).

json_level([], Cell, Term) :-
    json_cell(Cell, Term).
json_level([Keys|Inner], Rows, Term) :-
    maplist(json_level(Inner), Rows, Items),
    (   foldl(is_next, Keys, 0, _)
    ->  Term = Items
    ;   maplist(json_member, Keys, Items, Members),
        Term = json(Members)
    ).

is_next(Key, Before, Key) :-
    succ(Before, Next),
    Key == Next.

json_member(Key, Item, Name=Item) :-
    plain_text(Key, Name).

json_cell(Cell, Term) :-
    (   var(Cell)
    ->  Term = @(null)
    ;   memberchk(Cell, [true, false])
    ->  Term = @(Cell)
    ;   is_json_term(Cell)
    ->  Term = Cell
    ;   plain_text(Cell, Term)
    ).

plain_text(Term, Text) :-
    (   Term = date(Year, Month, Day)
    ->  format(atom(Text), '~d-~|~`0t~d~2+-~|~`0t~d~2+', [Year, Month, Day])
    ;   format(atom(Text), '~w', [Term])
    ).

%! json_write_table(+File, +Columns, +Rows)
%  Writes a list with an object for each row. Columns are as for csv_write_table/3.

json_write_table(File, Columns, Rows) :-
    typed_rows(Columns, Rows, Names, Lists),
    maplist(json_object(Names), Lists, Objects),
    json_write_file(File, Objects).

json_object(Names, Cells, json(Members)) :-
    maplist(json_cell, Cells, Items),
    maplist(json_member, Names, Items, Members).
