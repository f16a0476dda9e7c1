% The first tours that each selection finds depend on how much circuit/1 prunes.
:- use_module(library(clpfd)).

main :-
    forall(( member(Options, [[ff], [ffc], [min], [max], [ff,bisect], [ff,down]]),
             length(Next, 7),
             circuit(Next),
             limit(3, labeling(Options, Next))
           ),
           writeln(Options-Next)).
