% The names that older programs, and those for other systems, have for what is here.

%! checklist(:Goal, ?List)
%! sublist(:Test, +List, -Included)
%! concurrent_forall(:Condition, :Action)
%! with_mutex(+Name, :Goal)
%  The same as maplist/2, include/3, forall/2 and once/1.

checklist(Goal, List) :-
    maplist(Goal, List).

sublist(Test, List, Included) :-
    include(Test, List, Included).

concurrent_forall(Condition, Action) :-
    forall(Condition, Action).

with_mutex(_, Goal) :-
    once(Goal).

%! atom_char(?Character, ?Code)
%! genarg(?N, +Term, ?Argument)
%! proper_list(@Term)
%! hash_term(@Term, -Hash)
%! flush
%! setup_and_call_cleanup(:Setup, :Goal, :Cleanup)
%  The same as char_code/2, arg/3, is_list/1, term_hash/2, flush_output/0 and
%  setup_call_cleanup/3.

atom_char(Character, Code) :-
    char_code(Character, Code).

genarg(N, Term, Argument) :-
    arg(N, Term, Argument).

proper_list(Term) :-
    is_list(Term).

hash_term(Term, Hash) :-
    term_hash(Term, Hash).

flush :-
    flush_output.

setup_and_call_cleanup(Setup, Goal, Cleanup) :-
    setup_call_cleanup(Setup, Goal, Cleanup).

%! 'C'(?List, ?First, ?Rest)
%  List is [First|Rest].

'C'([First|Rest], First, Rest).

%! concat(?Front, ?Back, ?Atom)
%! merge_set(+Set1, +Set2, -Union)
%! free_variables(@Term, -Variables)
%! write_ln(@Term)
%! reconsult(:Files)
%  The same as atom_concat/3, ord_union/3, term_variables/2, writeln/1 and consult/1.

concat(Front, Back, Atom) :-
    atom_concat(Front, Back, Atom).

merge_set(Set1, Set2, Union) :-
    ord_union(Set1, Set2, Union).

free_variables(Term, Variables) :-
    term_variables(Term, Variables).

write_ln(Term) :-
    writeln(Term).

reconsult(Files) :-
    consult(Files).

%! sformat(-String, +Template, :Arguments)
%! format_to_codes(+Template, :Arguments, -Codes)
%! write_to_codes(@Term, -Codes)
%! with_output_to_codes(:Goal, -Codes)
%! read_from_codes(+Codes, -Term)
%! read_from_chars(+Codes, -Term)
%  Writes to text, or reads from it.

sformat(String, Template, Arguments) :-
    format(string(String), Template, Arguments).

format_to_codes(Template, Arguments, Codes) :-
    format(codes(Codes), Template, Arguments).

write_to_codes(Term, Codes) :-
    with_output_to(codes(Codes), write(Term)).

with_output_to_codes(Goal, Codes) :-
    with_output_to(codes(Codes), Goal).

read_from_codes(Codes, Term) :-
    atom_codes(Text, Codes),
    term_to_atom(Term, Text).

read_from_chars(Codes, Term) :-
    read_from_codes(Codes, Term).

%! is_alpha(?Code)
%! is_alnum(?Code)
%! is_digit(?Code)
%! is_lower(?Code)
%! is_upper(?Code)
%! is_space(?Code)
%! is_punct(?Code)
%! is_ascii(?Code)
%! is_cntrl(?Code)
%! is_csym(?Code)
%! is_csymf(?Code)
%! is_graph(?Code)
%! is_print(?Code)
%! is_white(?Code)
%  The same as code_type/2 with that class.

is_alpha(Code) :-
    code_type(Code, alpha).

is_alnum(Code) :-
    code_type(Code, alnum).

is_digit(Code) :-
    code_type(Code, digit).

is_lower(Code) :-
    code_type(Code, lower).

is_upper(Code) :-
    code_type(Code, upper).

is_space(Code) :-
    code_type(Code, space).

is_punct(Code) :-
    code_type(Code, punct).

is_ascii(Code) :-
    code_type(Code, ascii).

is_cntrl(Code) :-
    code_type(Code, cntrl).

is_csym(Code) :-
    code_type(Code, csym).

is_csymf(Code) :-
    code_type(Code, csymf).

is_graph(Code) :-
    code_type(Code, graph).

is_print(Code) :-
    code_type(Code, print).

is_white(Code) :-
    code_type(Code, white).

%! to_lower(+Code, -Lower)
%! to_upper(+Code, -Upper)
%  The code of a letter in that case, or else Code itself.

to_lower(Code, Lower) :-
    string_lower([Code], Text),
    string_code(1, Text, Lower).

to_upper(Code, Upper) :-
    string_upper([Code], Text),
    string_code(1, Text, Upper).

%! abs(+X, -Y)
%! sign(+X, -Y)
%! round(+X, -Y)
%! floor(+X, -Y)
%! ceiling(+X, -Y)
%! sqrt(+X, -Y)
%! log(+X, -Y)
%! sin(+X, -Y)
%! cos(+X, -Y)
%! tan(+X, -Y)
%! asin(+X, -Y)
%! acos(+X, -Y)
%! atan(+X, -Y)
%! log10(+X, -Y)
%! atan2(+Y, +X, -Angle)
%! pow(+X, +Power, -Y)
%  Y is that function of X.

abs(X, Y) :-
    Y is abs(X).

sign(X, Y) :-
    Y is sign(X).

round(X, Y) :-
    Y is round(X).

floor(X, Y) :-
    Y is floor(X).

ceiling(X, Y) :-
    Y is ceiling(X).

sqrt(X, Y) :-
    Y is sqrt(X).

log(X, Y) :-
    Y is log(X).

sin(X, Y) :-
    Y is sin(X).

cos(X, Y) :-
    Y is cos(X).

tan(X, Y) :-
    Y is tan(X).

asin(X, Y) :-
    Y is asin(X).

acos(X, Y) :-
    Y is acos(X).

atan(X, Y) :-
    Y is atan(X).

log10(X, Y) :-
    Y is log10(X).

atan2(Y, X, Angle) :-
    Angle is atan2(Y, X).

pow(X, Power, Y) :-
    Y is X**Power.

%! concurrent(+Threads, :Goals, +Options)
%! concurrent_maplist(:Goal, ?List1, ?List2, ?List3)
%! thread_self(-Name)
%  Runs the goals once each, on the one thread, whose name is main.

concurrent(_, Module:Goals, _) :-
    maplist(once_in(Module), Goals).

once_in(Module, Goal) :-
    once(Module:Goal).

concurrent_maplist(Goal, List1, List2, List3) :-
    once(maplist(Goal, List1, List2, List3)).

thread_self(main).

%! det(+Indicators)
%! nondet(+Indicators)
%! mode(+Heads)
%! volatile(+Indicators)
%! debug
%! nodebug
%! trim_stacks
%! garbage_collect_atoms
%! garbage_collect_clauses
%  Accepted and ignored.

det(_).

nondet(_).

mode(_).

volatile(_).

debug.

nodebug.

trim_stacks.

garbage_collect_atoms.

garbage_collect_clauses.
