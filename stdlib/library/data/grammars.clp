% Calling grammars, and the nonterminals of dcg/basics and dcg/high_order.

%! phrase(:Body, ?List)
%! phrase(:Body, ?List, ?Rest)
%  The grammar Body describes List, up to Rest.

phrase(Body, List) :-
    phrase(Body, List, []).

phrase(Body, List, Rest) :-
    expect_list_start(List),
    expect_list_start(Rest),
    call_dcg(Body, List, Rest).

expect_list_start(List) :-
    (   \+ List \= []
    ->  true
    ;   \+ List \= [_|_]
    ->  true
    ;   type_error(list, List)
    ).

%! phrase_from_file(:Body, +File)
%! phrase_from_file(:Body, +File, +Options)
%  The grammar Body describes the character codes of File. Options are those of open/4.

phrase_from_file(Body, File) :-
    phrase_from_file(Body, File, []).

phrase_from_file(Body, File, Options) :-
    setup_call_cleanup(open(File, read, Stream, Options), read_stream_to_codes(Stream, Codes), close(Stream)),
    phrase(Body, Codes).

%! '$terminals'(?List, ?After, ?Before)

'$terminals'(List, After, Before) :-
    append(List, After, Before).

%! string(?Codes)//
%  Any codes, as few as possible at first.

string([]) -->
    [].
string([Code|Codes]) -->
    [Code],
    string(Codes).

%! string_without(+Ends, -Codes)//
%  All the codes before the first that is one of Ends.

string_without(Ends, Codes) -->
    { text_to_string(Ends, Text),
      string_codes(Text, EndCodes)
    },
    longest(code_outside(EndCodes), Codes).

code_outside(Codes, Code) -->
    [Code],
    { \+ memberchk(Code, Codes) }.

longest(Item, [First|Others]) -->
    call(Item, First),
    !,
    longest(Item, Others).
longest(_, []) -->
    [].

code_of(Class, Code) -->
    [Code],
    { nonvar(Code),
      code_type(Code, Class)
    }.

%! blank//
%! blanks//
%! white//
%! whites//
%  One character of white space, or all that come next. A white is no line end.

blank -->
    code_of(space, _).

blanks -->
    longest(code_of(space), _).

white -->
    code_of(white, _).

whites -->
    longest(code_of(white), _).

%! nonblank(-Code)//
%! nonblanks(-Codes)//
%  One visible character, or all that come next.

nonblank(Code) -->
    code_of(graph, Code).

nonblanks(Codes) -->
    longest(nonblank, Codes).

%! blanks_to_nl//
%! eol//
%! eos//
%  White space up to the end of the line; the end of a line; the end of all.

blanks_to_nl -->
    whites,
    eol.

eol -->
    (   "\n"
    ->  []
    ;   "\r\n"
    ->  []
    ;   eos
    ).

eos([], []).

%! remainder(-Codes)//
%  All that is left.

remainder(Codes, Codes, []).

%! alpha_to_lower(?Lower)//
%  A letter, as the code of its lower case.

alpha_to_lower(Lower) -->
    code_of(alpha, Code),
    { code_type(Code, upper(Small))
    ->  Lower = Small
    ;   Lower = Code
    }.

%! digit(?Code)//
%! digits(?Codes)//
%  One decimal digit, or all that come next.

digit(Code) -->
    code_of(digit, Code).

digits(Codes) -->
    longest(digit, Codes).

%! xdigit(-Weight)//
%! xdigits(-Weights)//
%! xinteger(?Integer)//
%  Hexadecimal digits.

xdigit(Weight) -->
    code_of(xdigit(Weight), _).

xdigits(Weights) -->
    longest(xdigit, Weights).

xinteger(Integer) -->
    { integer(Integer) },
    !,
    formatted('~16r', Integer).
xinteger(Integer) -->
    xdigits([First|Others]),
    { foldl(shift_in, Others, First, Integer) }.

shift_in(Weight, Before, After) :-
    After is 16*Before+Weight.

formatted(Template, Value, Codes, Tail) :-
    format(codes(Codes, Tail), Template, [Value]).

%! integer(?Integer)//
%! number(?Number)//
%! float(?Float)//
%  A number with an optional sign. One that is known is written.

integer(Integer) -->
    { integer(Integer) },
    !,
    formatted('~d', Integer).
integer(Integer) -->
    signed_digits(Codes),
    { number_codes(Integer, Codes) }.

number(Number) -->
    { nonvar(Number) },
    !,
    formatted('~w', Number).
number(Number) -->
    signed_digits(Whole),
    (   ".",
        digits([Digit|Digits])
    ->  { Fraction = [0'., Digit|Digits] }
    ;   { Fraction = [] }
    ),
    (   ( "e" ; "E" ),
        signed_digits(Power)
    ->  { Exponent = [0'e|Power] }
    ;   { Exponent = [] }
    ),
    { append([Whole, Fraction, Exponent], Codes),
      number_codes(Number, Codes)
    }.

float(Float) -->
    { float(Float) },
    !,
    number(Float).
float(Float) -->
    number(Number),
    { Float is float(Number) }.

signed_digits(Codes) -->
    (   "-"
    ->  { Codes = [0'-, Digit|Digits] }
    ;   optional("+", []),
        { Codes = [Digit|Digits] }
    ),
    digits([Digit|Digits]).

%! atom(+Atom)//
%  Writes Atom.

atom(Atom) -->
    { nonvar(Atom) },
    formatted('~w', Atom).

%! csym(?Code)//
%! csyms(?Codes)//
%! prolog_var_name(-Name)//
%  A letter, digit or underscore; all that come next; the name of a variable.

csym(Code) -->
    code_of(csym, Code).

csyms(Codes) -->
    longest(csym, Codes).

prolog_var_name(Name) -->
    code_of(prolog_var_start, First),
    csyms(Others),
    { atom_codes(Name, [First|Others]) }.

%! optional(:Body, :Default)//
%  Body if it matches, and otherwise Default.

optional(Body, Default) -->
    (   Body
    ->  []
    ;   Default
    ).

%! sequence(:Item, ?Items)//
%! sequence(:Item, :Separator, ?Items)//
%! sequence(:Start, :Item, :Separator, :End, ?Items)//
%  call(Item, X) for each of Items, as many as possible at first.

sequence(Item, [First|Others]) -->
    call(Item, First),
    sequence(Item, Others).
sequence(_, []) -->
    [].

sequence(Item, Separator, Items) -->
    (   call(Item, First),
        { Items = [First|Others] }
    *-> separated(Others, Item, Separator)
    ;   { Items = [] }
    ).

sequence(Start, Item, Separator, End, Items) -->
    Start,
    sequence(Item, Separator, Items),
    End,
    !.

separated([Next|Others], Item, Separator) -->
    Separator,
    !,
    call(Item, Next),
    separated(Others, Item, Separator).
separated([], _, _) -->
    [].

%! foreach(:Generator, :Item)//
%! foreach(:Generator, :Item, :Separator)//
%  Item once for each solution of Generator.

foreach(Generator, Item) -->
    foreach(Generator, Item, []).

foreach(Generator, Item, Separator) -->
    { term_variables(Generator, Own),
      findall(Own, Generator, Solutions)
    },
    (   { Solutions = [First|Others] }
    ->  instance_of(Own, Item, First),
        foldl(instance_of(Own, ( Separator, Item )), Others)
    ;   []
    ).

instance_of(Own, Body, Solution) -->
    { copy_term(Own, Body, Solution, Instance) },
    Instance.
