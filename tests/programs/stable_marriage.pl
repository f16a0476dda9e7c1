% Stable matchings, by reification.
:- use_module(library(clpfd)).

his([[1,2,3],[3,1,2],[2,3,1]]).
hers([[3,2,1],[1,3,2],[2,1,3]]).

stable(Wives, Husbands, M-W) :-
    his(His), hers(Hers), nth1(M, His, HisRanks), nth1(W, Hers, HerRanks),
    nth1(M, Wives, Wife), nth1(W, Husbands, Husband),
    Wife #= W #<==> Husband #= M,
    element(Wife, HisRanks, A), element(Husband, HerRanks, B),
    nth1(W, HisRanks, OfHer), nth1(M, HerRanks, OfHim),
    OfHer #< A #==> B #< OfHim.

main :-
    length(Wives, 3), length(Husbands, 3),
    findall(M-W, ( between(1, 3, M), between(1, 3, W) ), Pairs),
    maplist(stable(Wives, Husbands), Pairs),
    forall(label(Wives), writeln(Wives/Husbands)).
