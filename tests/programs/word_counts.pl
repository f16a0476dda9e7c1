% The commonest words of a text.
text("It was a bright day, and the sun was high. The day was long; the night, short.").

main :-
    text(Text), string_lower(Text, Lower), split_string(Lower, " ", ".,;", Words),
    msort(Words, Sorted), clumped(Sorted, Counts),
    forall(limit(4, order_by([desc(N), asc(W)], member(W-N, Counts))), format("~s~t~10|~d~n", [W, N])),
    aggregate_all(max(L, W), ( member(W, Words), string_length(W, L) ), Longest), print(Longest), nl,
    string_chars(Text, Chars), include([C]>>char_type(C, upper(_)), Chars, Capitals), writeln(Capitals).
