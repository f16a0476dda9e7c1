% A grammar with agreement, used both ways.
sentence(s(NP,VP)) --> noun_phrase(N, NP), verb_phrase(N, VP).
noun_phrase(N, np(D,W)) --> [D, W], { determiner(N, D), noun(N, W) }.
verb_phrase(N, vp(V)) --> [V], { verb(N, V) }.
verb_phrase(N, vp(V,NP)) --> [V], { verb(N, V) }, noun_phrase(_, NP).

determiner(one, a).  determiner(_, the).
noun(one, cat).  noun(many, mice).
verb(one, sees).  verb(many, see).

main :-
    split_string("The mice see a cat.", " ", ".", Parts),
    maplist([S,A]>>( string_lower(S, L), atom_string(A, L) ), Parts, Words),
    phrase(sentence(Tree), Words), print(Tree), nl,
    findnsols(4, Ws, phrase(sentence(_), Ws), Some), !,
    forall(member(Ws, Some), ( atomic_list_concat(Ws, ' ', Line), upcase_atom(Line, Up), writeln(Up) )).
