% What all pictures are drawn with. Shapes are written on the current output.

%! '$svg_file'(+File, +Width, +Height, :Drawing)

'$svg_file'(File, Width, Height, Drawing) :-
    with_output_to(string(Body), Drawing),
    setup_call_cleanup(
        open(File, write, Stream),
        format(Stream,
               '<svg xmlns="http://www.w3.org/2000/svg" width="~d" height="~d" viewBox="0 0 ~d ~d" \c
                font-family="sans-serif" font-size="11">~n\c
                <rect width="100%" height="100%" fill="white"/>~n~s</svg>~n',
               [Width, Height, Width, Height, Body]),
        close(Stream)).

%! '$svg_text'(+X, +Y, +Anchor, +Template, +Arguments)

'$svg_text'(X, Y, Anchor, Template, Arguments) :-
    format(codes(Codes), Template, Arguments),
    format('<text x="~1f" y="~1f" text-anchor="~w">', [X, Y, Anchor]),
    maplist(put_escaped, Codes),
    format('</text>~n').

%! '$svg_tooltip'(+Text)

'$svg_tooltip'(Text) :-
    string_codes(Text, Codes),
    format('<title>'),
    maplist(put_escaped, Codes),
    format('</title>').

put_escaped(Code) :-
    (   memberchk(Code-Entity, [0'<-lt, 0'>-gt, 0'&-amp, 0'"-quot])
    ->  format('&~w;', [Entity])
    ;   ( Code < 32 ; between(0xFFFE, 0xFFFF, Code) )
    ->  put_char('?')
    ;   put_code(Code)
    ).

%! '$svg_tick'(+Low, +High, +Most, -Value)
%  Value is each round number on an axis that has room for Most.

'$svg_tick'(Low, High, Most, Value) :-
    Unit is 10.0**floor(log10((High-Low)/Most)),
    once(( member(Factor, [1, 2, 5, 10]), (High-Low)/(Factor*Unit) =< Most )),
    Step is Factor*Unit,
    First is ceiling(Low/Step),
    Last is floor(High/Step),
    between(First, Last, Multiple),
    Value is Multiple*Step.
