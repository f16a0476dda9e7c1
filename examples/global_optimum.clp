% The six-hump camel function has six local minima. The interval is certain to
% hold the least of them.

camel(X, Y, Height) :-
    [X, Y]::real(-3, 3),
    {Height == 4*X**2 - 2.1*X**4 + X**6/3 + X*Y - 4*Y**2 + 4*Y**4}.

?- camel(_, _, _Height), global_minimum(_Height, Least, 9).

% The can of one litre that takes least metal is as high as it is wide.
:- [Radius, Height]::real(1, 20),
   {pi * Radius**2 * Height == 1000},
   global_minimize(2*pi*Radius*(Radius + Height), Area),
   maplist(midpoint, [Radius, Height, Area], Values),
   format("radius ~1f cm, height ~1f cm, area ~2f cm^2~n", Values).
