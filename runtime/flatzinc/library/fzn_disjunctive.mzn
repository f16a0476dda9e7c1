include "fzn_cumulative.mzn";
include "tauten.mzn";

% A task of no duration may stand anywhere.
predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  forall(v in duration)(v >= 0) /\
  if is_fixed(duration) then
    tauten_serialized([start[i] | i in index_set(start) where fix(duration[i]) > 0],
                      [fix(v) | v in duration where fix(v) > 0])
  else
    fzn_cumulative(start, duration, [1 | i in index_set(start)], 1)
  endif;
