include "fzn_cumulative.mzn";
include "tauten.mzn";

% A task of no duration may not stand inside another.
predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  forall(v in duration)(v >= 0) /\
  if is_fixed(duration) then
    tauten_serialized(start, fix(duration))
  else
    fzn_cumulative(start, duration, [1 | i in index_set(start)], 1) /\
    forall(i, j in index_set(start) where i < j /\ (lb(duration[i]) <= 0 \/ lb(duration[j]) <= 0))(
      start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i]
    )
  endif;
