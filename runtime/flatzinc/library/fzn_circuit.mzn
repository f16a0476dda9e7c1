include "tauten.mzn";

% No node is its own successor, so one node alone makes no circuit.
predicate fzn_circuit(array[int] of var int: xs) =
  if length(xs) <= 1 then length(xs) = 0
  else tauten_circuit(tauten_from_one(xs, min(index_set(xs)))) endif;
