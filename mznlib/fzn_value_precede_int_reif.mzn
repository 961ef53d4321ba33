% The position of the first of xs that has the value, counted from 1, or the one after the last.
function var int: oriel_first_position(array[int] of var int: xs, int: value) =
  let { int: end = length(xs) + 1; array[int] of var int: items = array1d(xs) } in
  min([end] ++ [end - (end - i) * (items[i] = value) | i in index_set(items)]);

predicate oriel_precedes(int: before, int: after, array[int] of var int: xs) =
  let { var int: later = oriel_first_position(xs, after) } in
  later > length(xs) \/ oriel_first_position(xs, before) < later;

predicate fzn_value_precede_int_reif(int: before, int: after, array[int] of var int: xs, var bool: b) =
  b <-> oriel_precedes(before, after, xs);
