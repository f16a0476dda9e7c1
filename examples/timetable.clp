% A timetable with over 200 constraints, and no solution. why/1 finds the three
% that are to blame.

timetable(Slots) :-
    Slots = [Algebra, Calculus, Physics, Lab|Electives],
    length(Electives, 17),
    Slots ins 1..40,
    apart(Slots),
    Algebra #< Calculus,
    Algebra #=< 20,
    Calculus + 2 #=< Physics,
    Lab #> Physics,
    Electives ins 5..40,
    Physics #=< Algebra + 1,
    labeling([ff], Slots).

apart(Slots) :-
    all([A #\= B || append(_, [A|Later], Slots), B in Later]).

:- \+ why(timetable(_)).
