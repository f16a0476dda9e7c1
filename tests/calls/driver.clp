% Prints the outcome of each goal in a file: its first solutions, or its error.
% It runs unchanged in SWI-Prolog, which is how the .out files are checked.
:- use_module(library(clpfd)).
:- use_module(library(clpb)).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

run(File) :-
    open(File, read, Stream),
    repeat,
    read_term(Stream, Goal, [variable_names(Bindings)]),
    (   Goal == end_of_file
    ->  !
    ;   show(Goal, Bindings),
        fail
    ).

show(Goal, Bindings) :-
    term_variables(Goal, Variables),
    maplist(anonymous, Variables, Blanks),
    append(Bindings, Blanks, Names),
    write_term(Goal, [quoted(true), variable_names(Names)]),
    write('\n    '),
    exclude(is_hidden, Bindings, Shown),
    catch(( findall(Plain, ( limit(9, Goal), copy_term_nat(Shown, Plain) ), Answers),
            Outcome = Answers
          ),
          Ball,
          ( Ball = error(Formal, _) -> Outcome = error(Formal) ; Outcome = thrown(Ball) )),
    copy_term_nat(Outcome, Copy),
    numbervars(Copy, 0, _),
    print(Copy),
    nl.

is_hidden(Name=_) :-
    sub_atom(Name, 0, 1, _, '_').

anonymous(Variable, '_'=Variable).
