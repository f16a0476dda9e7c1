array[index_set(durations)] of var 0..60: x; var 0..60: end;
predicate cumulatives(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: b);
constraint cumulatives(x, durations, usages, 8) /\ forall(i in index_set(x))(x[i] + durations[i] <= end);
solve :: int_search([end] ++ x, first_fail, indomain_split) minimize end;

% data
array[int] of int: durations = [6, 8, 3, 6, 9, 9, 9, 5, 3, 8];
array[int] of int: usages = [4, 1, 4, 5, 2, 3, 3, 5, 1, 3];
% end
