% Pictures of plans, as standalone SVG files whose labels are text.

%! gantt(+Tasks, +File)
%  Draws a schedule. A task is task(Label,Start,Duration), on a line of its own,
%  or task(Label,Start,Duration,Lane), where Lane names a machine or a person and
%  equal labels share a colour. The task/5 of cumulative/2 will do too.

gantt(Tasks, File) :-
    must_be(list, Tasks),
    foldl(bar, Tasks, Bars, 1, _),
    findall(Lane, member(bar(Lane, _, _, _), Bars), Repeated),
    list_to_set(Repeated, Lanes),
    findall(Label, member(bar(_, Label, _, _), Bars), Labels),
    colouring(Labels, Colours),
    time_axis(Bars, Lanes, Axis),
    foldl(place_lane(Bars, Axis), Lanes, Bands, 30, Bottom),
    aggregate_all(max(Right),
                  (   member(band(_, _, _, Boxes), Bands),
                      member(box(_, _, _, _, Right), Boxes)
                  ;   arg(3, Axis, Left),
                      Right is Left+720
                  ),
                  Rightmost),
    Width is ceiling(Rightmost)+30,
    Height is Bottom+15,
    '$svg_file'(File, Width, Height,
                ( foldl(draw_band(Width), Bands, '#f3f5f8', _),
                  draw_time_axis(Axis, Bottom),
                  forall(( member(band(_, _, _, Boxes), Bands), member(Box, Boxes) ), draw_box(Colours, Box))
                )).

% bar(Lane, Label, Start, End), where a lane is Key-Name.
bar(Task, bar(Lane, Label, Start, End), Number, Next) :-
    must_be(nonvar, Task),
    (   Task = task(Name, Start, Duration)
    ->  Label = "",
        Lane = Number-Text
    ;   Task = task(Own, Start, Duration, Name)
    ->  label_text(Own, Label),
        Lane = shared-Text
    ;   Task = task(Start, Duration, _, _, Identifier)
    ->  Label = "",
        Lane = Number-Text,
        (   var(Identifier)
        ->  Name = Number
        ;   Name = Identifier
        )
    ;   type_error(task, Task)
    ),
    label_text(Name, Text),
    maplist(expect_time(Task), [Start, Duration]),
    (   Duration >= 0
    ->  End is Start+Duration
    ;   domain_error(duration, Duration)
    ),
    Next is Number+1.

expect_time(Task, Time) :-
    (   var(Time)
    ->  format(atom(Message), 'the times of ~p are not known yet; label them first', [Task]),
        throw(error(instantiation_error, context(gantt/2, Message)))
    ;   must_be(number, Time),
        abs(Time) < inf
    ->  true
    ;   domain_error(finite_time, Time)
    ).

% axis(First, Last, Left): those times are 720 apart, from Left on.
time_axis(Bars, Lanes, axis(First, Last, Left)) :-
    (   aggregate_all(span(min(Start), max(End)), member(bar(_, _, Start, End), Bars), span(First, Latest))
    ->  true
    ;   First-Latest = 0-0
    ),
    (   Latest > First
    ->  Last = Latest
    ;   Last is First+1
    ),
    pairs_values(Lanes, Names),
    widest(Names, Widest),
    Left is Widest+24.

across(axis(First, Last, Left), Time, X) :-
    X is Left+720.0*(Time-First)/(Last-First).

% Bars that would overlap, their labels included, go on different levels of the lane.
place_lane(Bars, Axis, Lane, band(Name, Top, Bottom, Boxes), Top, Bottom) :-
    Lane = _-Name,
    findall(bar(Lane, Label, Start, End), member(bar(Lane, Label, Start, End), Bars), Own),
    sort(3, @=<, Own, InOrder),
    foldl(place_bar(Axis, Top), InOrder, Boxes, [], Levels),
    length(Levels, Count),
    Bottom is Top+24*Count+6.

% Levels has the right end of what is on each. A label that does not fit follows its bar.
place_bar(Axis, Top, bar(_, Label, Start, End), box(Label, X, Y, Length, Right), Levels0, Levels) :-
    across(Axis, Start, X),
    across(Axis, End, Stop),
    Length is Stop-X,
    text_width(Label, Needed),
    (   Needed =< Length
    ->  Right = Stop
    ;   Right is Stop+Needed+8
    ),
    (   nth0(Level, Levels0, Taken, Others),
        Taken =< X
    ->  nth0(Level, Levels, Right, Others)
    ;   length(Levels0, Level),
        append(Levels0, [Right], Levels)
    ),
    Y is Top+24*Level+5.

draw_band(Width, band(Name, Top, Bottom, _), Fill, NextFill) :-
    format('<rect y="~d" width="~d" height="~d" fill="~w"/>~n', [Top, Width, Bottom-Top, Fill]),
    '$svg_text'(10, (Top+Bottom)/2+4, start, "~s", [Name]),
    exclude(==(Fill), ['#f3f5f8', white], [NextFill]).

draw_time_axis(Axis, Bottom) :-
    Axis = axis(First, Last, _),
    format(string(Longest), '~15g', [max(abs(First), abs(Last))]),
    text_width(Longest, Room),
    Most is min(14, 720//(min(Room, 70)+24)),
    forall(( '$svg_tick'(First, Last, Most, Time),
             \+ ( integer(First), integer(Last), Time =\= round(Time) )
           ),
           ( across(Axis, Time, X),
             format('<path d="M~2f 25V~d" stroke="#ccd2da"/>~n', [X, Bottom]),
             '$svg_text'(X, 19, middle, "~12g", [Time])
           )).

draw_box(Colours, box(Label, X, Y, Length, Right)) :-
    (   get_assoc(Label, Colours, Fill)
    ->  true
    ;   Fill = '#b7d3f2'
    ),
    format('<rect class="task" x="~2f" y="~d" width="~2f" height="20" rx="3" fill="~w" stroke="#556"/>~n',
           [X, Y, max(1, Length), Fill]),
    (   Label == ""
    ->  true
    ;   Right > X+Length+1
    ->  '$svg_text'(X+Length+4, Y+14, start, "~s", [Label])
    ;   '$svg_text'(X+Length/2, Y+14, middle, "~s", [Label])
    ).

%! grid(+Rows, +File)
%  Draws a timetable. A row is a list or a term such as row(A,B,C). The first row
%  and the first column are headings. Other cells with equal text share a colour,
%  but '' and - stay blank. A cell that is a list has a line for each element.
%  An array is drawn with its keys for headings.

grid(Array, File) :-
    '$is_array'(Array),
    !,
    '$array_table'(Array, [], Rows),
    grid(Rows, File).
grid(Rows, File) :-
    must_be(list, Rows),
    maplist(row_cells, Rows, Ragged),
    foldl(longer, Ragged, 0, Count),
    maplist(padded(Count), Ragged, Table),
    findall(Text, ( nth1(R, Table, [_|Cells]), R > 1, member([Text|_], Cells) ), Texts),
    colouring(Texts, Colours),
    transpose(Table, Columns),
    maplist(column_width, Columns, Own),
    even_widths(Own, Widths),
    maplist(row_height, Table, Heights),
    sum_list([20|Widths], Width),
    sum_list([20|Heights], Height),
    '$svg_file'(File, Width, Height, foldl(draw_row(Colours, Widths), Table, Heights, 10, _)).

% Each cell becomes the list of its lines.
row_cells(Row, Cells) :-
    (   is_list(Row)
    ->  Values = Row
    ;   must_be(compound, Row),
        Row =.. [_|Values]
    ),
    maplist(cell_lines, Values, Cells).

cell_lines(Value, Lines) :-
    (   is_list(Value)
    ->  maplist(label_text, Value, Lines)
    ;   label_text(Value, Text),
        split_string(Text, "\n", "", Lines)
    ).

longer(List, Length0, Length) :-
    length(List, Own),
    Length is max(Length0, Own).

padded(Count, Cells, Padded) :-
    length(Padded, Count),
    append(Cells, Missing, Padded),
    maplist(=([]), Missing).

column_width(Cells, Width) :-
    append(Cells, Lines),
    widest(Lines, Widest),
    Width is max(30, Widest+22).

% The columns after the first are made equal, unless that would take much more room.
even_widths(Own, Widths) :-
    (   Own = [First|Others],
        max_list(Others, Widest),
        min_list(Others, Narrowest),
        Widest =< 2*Narrowest
    ->  same_length(Others, Even),
        maplist(=(Widest), Even),
        Widths = [First|Even]
    ;   Widths = Own
    ).

row_height(Cells, Height) :-
    foldl(longer, Cells, 1, Lines),
    Height is 14*Lines+12.

draw_row(Colours, Widths, Cells, Height, Y, Below) :-
    foldl(draw_cell(Colours, Y, Height), Cells, Widths, 10, _),
    Below is Y+Height.

draw_cell(Colours, Y, Height, Lines, Width, X, Next) :-
    (   ( X =:= 10 ; Y =:= 10 )
    ->  Fill-Weight = '#e6eaf0'-bold
    ;   Lines = [Text|_],
        get_assoc(Text, Colours, Colour)
    ->  Fill-Weight = Colour-normal
    ;   Fill-Weight = white-normal
    ),
    format('<g font-weight="~w">~n', [Weight]),
    format('<rect class="cell" x="~d" y="~d" width="~d" height="~d" fill="~w" stroke="#b8c0cc"/>~n',
           [X, Y, Width, Height, Fill]),
    length(Lines, Count),
    forall(nth0(Index, Lines, Line),
           '$svg_text'(X+Width/2, Y+Height/2+14*Index-7*Count+11, middle, "~s", [Line])),
    format('</g>~n'),
    Next is X+Width.

label_text(Term, Text) :-
    must_be(ground, Term),
    format(string(Text), '~w', [Term]).

% Maps each label that is not blank to a colour, in the order of their text.
colouring(Labels, Colours) :-
    subtract(Labels, ["", "-"], Filled),
    sort(Filled, Distinct),
    foldl(with_colour, Distinct, Pairs, 0, _),
    list_to_assoc(Pairs, Colours).

with_colour(Label, Label-Colour, Number, Next) :-
    Palette = ['#fde3a7', '#bfe3c6', '#b7d3f2', '#f6c1bd', '#d9c8ee', '#b5e4e4', '#f7cfe3', '#dfe6a8', '#e5cfb8', '#d0d5dc'],
    Index is Number mod 10,
    nth0(Index, Palette, Colour),
    Next is Number+1.

widest(Texts, Widest) :-
    maplist(text_width, Texts, Widths),
    max_list([0|Widths], Widest).

% An estimate, since the viewer chooses the font.
text_width(Text, Width) :-
    string_codes(Text, Codes),
    foldl(add_letter, Codes, 0, Width).

add_letter(Code, Before, After) :-
    (   ( Code >= 0x1100 ; memberchk(Code, `mwMW@%`) )
    ->  After is Before+11
    ;   code_type(Code, upper)
    ->  After is Before+8
    ;   After is Before+7
    ).
