include "tauten.mzn";

predicate fzn_global_cardinality(array[int] of var int: xs, array[int] of int: cover,
                                 array[int] of var int: count) =
  if tauten_covers(xs, cover) then
    tauten_cardinality(xs, cover, count)
  else
    forall(i in index_set(cover))(count[i] = sum(v in xs)(v = cover[i])) /\ sum(count) <= length(xs)
  endif;
