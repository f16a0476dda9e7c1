% Pictures of plans, as standalone SVG files whose labels are text.

%! gantt(+Tasks, +File)
%  Draws a schedule. A task is task(Label,Start,Duration), on a line of its own,
%  or task(Label,Start,Duration,Lane), where Lane names a machine or a person and
%  equal labels share a colour. The task/5 of cumulative/2 will do too.

gantt(Tasks, File) :-
    must_be(list, Tasks),
    foldl(bar, Tasks, Bars, 1, _),
    lanes(Bars, Lanes),
    findall(Label, member(bar(_, Label, _, _), Bars), Labels),
    colouring(Labels, Colours),
    time_axis(Bars, Lanes, Axis),
    foldl(place_lane(Axis), Lanes, Bands, 30, Bottom),
    aggregate_all(max(Right),
                  (   member(band(_, _, _, Boxes), Bands),
                      member(box(_, _, _, _, Caption), Boxes),
                      caption_end(Caption, Right)
                  ;   arg(3, Axis, Left),
                      Right is Left+720
                  ),
                  Rightmost),
    Width is ceiling(Rightmost)+30,
    Height is Bottom+15,
    '$svg_file'(File, Width, Height,
                ( foldl(draw_band(Width), Bands, '#f3f5f8', _),
                  draw_time_axis(Axis, Bottom),
                  forall(member(band(_, _, _, Boxes), Bands), draw_boxes(Colours, Boxes))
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

% lane(Name, Bars), in the order of their first tasks.
lanes(Bars, Lanes) :-
    findall(Lane-(Number-Bar), ( nth1(Number, Bars, Bar), arg(1, Bar, Lane) ), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(numbered_lane, Groups, Numbered),
    keysort(Numbered, InOrder),
    pairs_values(InOrder, Lanes).

numbered_lane((_-Name)-Numbered, First-lane(Name, Bars)) :-
    pairs_keys_values(Numbered, [First|_], Bars).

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
    findall(Name, member(lane(Name, _), Lanes), Names),
    widest(Names, Widest),
    Left is Widest+24.

across(axis(First, Last, Left), Time, X) :-
    X is Left+720.0*(Time-First)/(Last-First).

% Only tasks that overlap in time go on different levels of a lane. Below the
% levels are the lines for captions that have no other place.
place_lane(Axis, lane(Name, Bars), band(Name, Top, Bottom, Boxes), Top, Bottom) :-
    sort(3, @=<, Bars, InOrder),
    empty_heap(Empty),
    foldl(with_level, InOrder, Levelled, levels(Empty, Empty, 0), levels(_, _, Count)),
    keysort(Levelled, ByLevel),
    group_pairs_by_key(ByLevel, Levels),
    foldl(place_level(Axis, Top), Levels, Unordered, []),
    sort(2, @=<, Unordered, Boxes),
    Below is Top+24*max(1, Count)+1,
    foldl(place_caption(Below), Boxes, [], Lines),
    length(Lines, LineCount),
    Bottom is Below+13*LineCount+5.

% levels(Busy, Free, Count) has heaps of the levels in use by when they are free, and
% of the free ones by their number. A task that takes no time overlaps nothing.
with_level(Bar, Level-Bar, Levels0, Levels) :-
    Bar = bar(_, _, Start, End),
    (   End =:= Start
    ->  Level-Levels = 0-Levels0
    ;   freed(Start, Levels0, levels(Busy0, Free0, Count0)),
        (   get_from_heap(Free0, Level, _, Free)
        ->  Count = Count0
        ;   Level-Free = Count0-Free0,
            Count is Count0+1
        ),
        add_to_heap(Busy0, End, Level, Busy),
        Levels = levels(Busy, Free, Count)
    ).

freed(Time, levels(Busy0, Free0, Count), Levels) :-
    (   min_of_heap(Busy0, End, _),
        is_over(End, Time)
    ->  get_from_heap(Busy0, _, Level, Busy),
        add_to_heap(Free0, Level, free, Free),
        freed(Time, levels(Busy, Free, Count), Levels)
    ;   Levels = levels(Busy0, Free0, Count)
    ).

% An end that is a float has been rounded: 0.1+0.2 is greater than 0.3.
is_over(End, Time) :-
    (   float(End)
    ->  End-Time =< 1.0e-12*abs(End)
    ;   End =< Time
    ).

% box(Label, X, Y, Length, Caption). The caption is inside the bar, or else after(End)
% where the next bar leaves room. Otherwise it stays unbound for place_caption/4.
place_level(Axis, Top, Level-Bars, Boxes, Rest) :-
    Y is Top+24*Level+5,
    place_bars(Bars, Axis, Y, 0, Boxes, Rest).

place_bars([], _, _, _, Boxes, Boxes).
place_bars([bar(_, Label, Start, End)|Bars], Axis, Y, Taken, [box(Label, X, Y, Length, Caption)|Boxes], Rest) :-
    across(Axis, Start, X),
    across(Axis, End, Stop),
    Length is Stop-X,
    text_width(Label, Needed),
    Right is Stop+Needed+8,
    (   Needed =< Length
    ->  Caption = inside
    ;   Stop >= Taken,
        \+ ( Bars = [bar(_, _, Next, _)|_], across(Axis, Next, Limit), Limit < Right )
    ->  Caption = after(Right)
    ;   true
    ),
    Reached is max(Taken, Stop),
    place_bars(Bars, Axis, Y, Reached, Boxes, Rest).

% Lines has the right end of what is on each. When six are full, only the tooltip has the label.
place_caption(Below, box(Label, X, _, _, Caption), Lines0, Lines) :-
    (   nonvar(Caption)
    ->  Lines = Lines0
    ;   (   nth0(Line, Lines0, Taken, Others),
            Taken =< X
        ->  nth0(Line, Lines, Right, Others)
        ;   length(Lines0, Line),
            Line < 6,
            append(Lines0, [Right], Lines)
        )
    ->  text_width(Label, Needed),
        Right is X+Needed+8,
        Baseline is Below+13*Line+12,
        Caption = below(Baseline, Right)
    ;   Caption-Lines = hidden-Lines0
    ).

caption_end(after(Right), Right).
caption_end(below(_, Right), Right).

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

% Tasks that take no time come last, so that no bar hides them.
draw_boxes(Colours, Boxes) :-
    partition(is_instant, Boxes, Instants, Others),
    maplist(draw_box(Colours), Others),
    maplist(draw_box(Colours), Instants),
    maplist(draw_caption, Boxes).

is_instant(box(_, _, _, Length, _)) :-
    Length =:= 0.

draw_box(Colours, box(Label, X, Y, Length, Caption)) :-
    (   get_assoc(Label, Colours, Fill)
    ->  true
    ;   Fill = '#b7d3f2'
    ),
    format('<rect class="task" x="~2f" y="~d" width="~2f" height="20" rx="3" fill="~w" stroke="#556">',
           [X, Y, max(1, Length), Fill]),
    (   Caption == hidden
    ->  '$svg_tooltip'(Label)
    ;   true
    ),
    format('</rect>~n').

draw_caption(box(Label, X, Y, Length, Caption)) :-
    (   ( Label == "" ; Caption == hidden )
    ->  true
    ;   Caption == inside
    ->  '$svg_text'(X+Length/2, Y+14, middle, "~s", [Label])
    ;   Caption = after(_)
    ->  '$svg_text'(X+Length+4, Y+14, start, "~s", [Label])
    ;   Caption = below(Baseline, _),
        Left is X+min(4, Length/2),
        format('<path d="M~2f ~dV~d" stroke="#99a" stroke-width="0.6"/>~n', [Left, Y+20, Baseline]),
        '$svg_text'(Left+2, Baseline, start, "~s", [Label])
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
