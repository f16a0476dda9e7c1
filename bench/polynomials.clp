% Prints the nodes of Zoeteweij's five problems under each treatment of polynomials, for
% docs/papers.md. Like him it bisects the variables in order, and counts the root.

problem(cubes, [], [A,B,C,D,N]) :-
    N in 1..100000,
    1 #=< A, A #=< B - 1, B #=< C - 1, C #=< D - 1, D #=< N,
    A^3 + B^3 + C^3 + D^3 #= N.
problem(opt, [max(Gain), optimal], [X,Y,Z]) :-
    [X,Y,Z] ins 1..100000,
    X^3 + Y^2 #= Z^3,
    Gain #= 2*X*Y - Z.
problem(fractions1, [], [A,B,C,D,E,F,G,H,I]) :-
    fractions([A,B,C,D,E,F,G,H,I], 10*B + C, 10*E + F, 10*H + I).
problem(fractions2, [], [A,B,C,D,E,F,G,H,I]) :-
    [A,B,C,D,E,F,G,H,I] ins 1..9,
    BC #= 10*B + C, EF #= 10*E + F, HI #= 10*H + I,
    fractions([A,B,C,D,E,F,G,H,I], BC, EF, HI).
problem(kyoto, [], [N,T,O,K,Y]) :-
    N in 2..100, [K,T] ins 1..99, [Y,O] ins 0..99,
    all_different([K,Y,O,T]),
    K #< N, Y #< N, O #< N, T #< N,
    3*(K*N^4 + Y*N^3 + O*N^2 + T*N + O) #= T*N^4 + O*N^3 + K*N^2 + Y*N + O.
problem(sumprod, [], [X|Xs]) :-
    length([X|Xs], 14), [X|Xs] ins 1..14, chain([X|Xs], #=<),
    sum([X|Xs], #=, 105),
    foldl([Factor,Product,Product*Factor]>>true, Xs, X, All),
    All #= 87178291200.

fractions(Digits, BC, EF, HI) :-
    Digits = [A,_,_,D,_,_,G,_,_], Digits ins 1..9, all_different(Digits),
    A*EF*HI + D*BC*HI + G*BC*EF #= BC*EF*HI,
    A*EF #>= D*BC, D*HI #>= G*EF,
    3*A #>= BC, 3*G #=< HI.

nodes(Name, Treatment, Nodes) :-
    set_prolog_flag(polynomials, Treatment),
    statistics(nodes, Before),
    forall(( problem(Name, Options, Vars), labeling([bisect|Options], Vars) ), true),
    statistics(nodes, After),
    Nodes is After - Before + 1.

main :-
    forall(member(Name, [cubes, opt, fractions1, fractions2, kyoto, sumprod]),
           ( maplist(nodes(Name), [direct, simple, atomic], Counts),
             format("| ~w | ~D | ~D | ~D |~n", [Name|Counts])
           )).
