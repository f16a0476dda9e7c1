include "tauten.mzn";

predicate fzn_subcircuit(array[int] of var int: xs) =
  if length(xs) = 0 then true else tauten_subcircuit(tauten_from_one(xs, min(index_set(xs)))) endif;
