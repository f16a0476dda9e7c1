% A circuit that adds three bits. As constraints, its gates work in every direction.

adder(I1, I2, I3, Sum, Carry) :-
    X1    #<==> (I1 #\ I2),
    Sum   #<==> (X1 #\ I3),
    Y1    #<==> (I1 #/\ I2),
    Y2    #<==> (I3 #/\ X1),
    Carry #<==> (Y1 #\/ Y2).

?- adder(1, 0, 1, Sum, Carry).

% If the third bit is 0 and there is a carry, propagation alone finds the rest.
?- explain(( adder(I1, I2, I3, Sum, Carry), I3 = 0, Carry = 1 )).

% sat/1 and taut/2 decide whole formulas: the carry is the majority of the bits.
?- taut(_A*_B + _C*(_A # _B) =:= card([2,3], [_A,_B,_C]), Always).
