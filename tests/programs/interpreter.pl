% A meta-interpreter that builds proof trees.
:- dynamic parent/2, ancestor/2.
parent(ann, bob).  parent(bob, cy).  parent(cy, dee).
ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :- parent(X, Z), Z \== Y, ancestor(Z, Y).

prove(true, []) :- !.
prove((A, B), Proofs) :- !, prove(A, P), prove(B, Q), append(P, Q, Proofs).
prove(Goal, [Goal-[]]) :- predicate_property(Goal, built_in), !, call(Goal).
prove(Goal, [Goal-Below]) :- clause(Goal, Body), prove(Body, Below).

show(Depth, Goal-Below) :- tab(2*Depth), writeq(Goal), nl, succ(Depth, Next), maplist(show(Next), Below).

main :- once(prove(ancestor(ann, dee), [Proof])), show(0, Proof), listing(ancestor/2).
