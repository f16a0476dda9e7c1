% Memoised Fibonacci numbers, and digits of large powers.
:- table fib/2.

fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N-1, B is N-2, fib(A, FA), fib(B, FB), F is FA+FB.

digit_sum(N, Sum) :- number_codes(N, Codes), foldl([C,S0,S]>>(S is S0+C-0'0), Codes, 0, Sum).

main :-
    fib(300, F), format("~D~n", [F]),
    P is 2**1000, digit_sum(P, Sum), writeln(Sum),
    Root is truncate(sqrt(F)), Bits is msb(Root), writeln(Bits),
    X is 22/7, format("~4f ~e ~w~n", [X, X, X]).
