% A voltage divider made of resistors that are within 5% of their marked values.

divider(In, R1, R2, Out) :-
    {Out == In / (1 + R1/R2)}.

resistor(Marked, R) :-
    R::real(0.95*Marked, 1.05*Marked).

% Guaranteed bounds on the output, in volts.
?- resistor(4700, _R1), resistor(3300, _R2), divider(12, _R1, _R2, _Out), range(_Out, Volts).

% The same constraint, backwards: which R2 can give 4.9 to 5.1 volts?
?- resistor(4700, _R1), _R2::real(1, 1.0e6), _Out::real(4.9, 5.1),
   divider(12, _R1, _R2, _Out), range(_R2, Ohms).
