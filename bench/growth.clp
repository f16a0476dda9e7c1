% The goals whose growth scaling.py measures. Each takes the size of its input. They
% read and write files in the current folder.

:- use_module(library(chr)).
:- use_module(library(clpq)).

ones(List) :- maplist(=(1), List).

% Coroutines

dif_of_lists(N) :- length(As, N), length(Bs, N), dif([_|As], [_|Bs]), ones(As), ones(Bs).

dif_of_growing_lists(N) :- dif(As, Bs), grow(N, As, Bs).

grow(0, _, _) :- !.
grow(N, As, Bs) :- As = [N|MoreAs], Bs = [N|MoreBs], M is N - 1, grow(M, MoreAs, MoreBs).

when_ground(N) :- length(Xs, N), when(ground(Xs), Woken = true), ones(Xs), Woken == true.

when_decidable(N) :- length(As, N), length(Bs, N), when(?=(As, Bs), Woken = true), ones(As), ones(Bs), Woken == true.

when_conjunction(N) :-
    length(Xs, N), foldl([X,C,(C,nonvar(X))]>>true, Xs, nonvar(a), Condition),
    when(Condition, Woken = true), ones(Xs), Woken == true.

% clpq

rising(N, First, Last) :- length(Xs, N), foldl(rise, Xs, First, Last).

rise(Next, Previous, Next) :- {Next >= Previous + 1}.

clpq_infimum(N) :- rising(N, 0, Last), inf(Last, N).

clpq_shift(N) :- rising(N, First, Last), First = 1000000, inf(Last, Least), Least =:= N + 1000000.

clpq_conflict(N) :- rising(N, 0, Last), \+ {Last < N}.

% CHR

:- chr_constraint entry/2, lookup/2, waiting/2.

entry(Key, Value) \ lookup(Key, Found) <=> Found = Value.
waiting(X, _) <=> nonvar(X) | true.

keys(N, Make) :- numlist(1, N, Values), maplist(Make, Values, Keys), maplist(entry, Keys, Values), maplist(lookup, Keys, Values).

chr_fraction_keys(N) :- keys(N, [I,Key]>>(Key is 1 rdiv I)).

chr_long_keys(N) :- numlist(1, 40, Start), keys(N, [I,Key]>>append(Start, [I], Key)).

chr_late_keys(N) :- numlist(1, N, Values), maplist(entry, Keys, Values), reverse(Keys, Reversed), ones(Reversed).

aliases(N, Order) :- numlist(1, N, Numbers), maplist(waiting, Xs, Numbers), call(Order, Xs, [X|Others]), foldl(alias, Others, X, _).

alias(X, X, X).

chr_aliases(N) :- aliases(N, =).

chr_aliases_newest_first(N) :- aliases(N, reverse).

chr_find(N) :-
    numlist(1, N, Keys), maplist(entry, Keys, Keys),
    forall(member(Key, Keys), ( once(find_chr_constraint(entry(Key, _))), once(find_chr_constraint(entry(_, Key))) )).

% Tables and global variables

:- table double/2.

double(X, Y) :- Y is 2*X.

abolish_tables(N) :- forall(between(1, N, I), double(I, _)), forall(between(1, N, I), abolish_table_subgoals(double(I, _))).

store_constrained(N) :- X #< Y, forall(between(1, N, _), ( nb_setval(pair, X-Y), nb_getval(pair, _) )).

table_rows(N) :-
    findall([I,J], ( between(1, N, I), J is I*7 mod N ), Rows), tuples_in([[X,Y]], Rows),
    aggregate_all(count, label([X,Y]), N).

% Files and pictures

names(N, Names) :- findall(Name, ( between(1, N, I), atom_concat(name, I, Name) ), Names).

csv_oneof(N) :-
    names(N, Names), findall(row(Name), member(Name, Names), Rows),
    csv_write_file('t.csv', [row(key)|Rows]), csv_read_table('t.csv', [key:oneof(Names)], Rows).

csv_columns(N) :-
    names(N, Names), numlist(1, N, Values), findall(Name:integer, member(Name, Names), Columns),
    csv_write_file('t.csv', [Names, Values]), csv_read_table('t.csv', Columns, [_]).

write_lines(File, Goal) :- setup_call_cleanup(tell(File), Goal, told).

csv_first_row(N) :-
    write_lines('t.csv', forall(between(1, N, I), format("~d,cut,7.5~n", [I]))),
    once(csv_read_file_row('t.csv', row(1, _, _), [])).

csv_long_cell(N) :-
    write_lines('t.csv', ( write('"'), forall(between(1, N, _), writeln(line)), writeln('"') )),
    csv_options(Options, [convert(false)]),
    setup_call_cleanup(open('t.csv', read, Stream), csv_read_row(Stream, row(_), Options), close(Stream)).

json_records(N) :-
    write_lines('t.json', ( write('[0'), forall(between(1, N, I), format(',{"id":~d,"after":[1,2]}', [I])), write(']') )),
    json_read_file('t.json', [0|Records]), length(Records, N).

json_output(N) :- findall(json([id=I, after=[1,2]]), between(1, N, I), Records), json_write_file('t.json', Records).

gantt_lanes(N) :- findall(task(I, I, 5, I), between(1, N, I), Tasks), gantt(Tasks, 't.svg').

gantt_overlaps(N) :- findall(task(I, I, N, saw), between(1, N, I), Tasks), gantt(Tasks, 't.svg').
