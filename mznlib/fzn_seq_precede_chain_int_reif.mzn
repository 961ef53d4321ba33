predicate fzn_seq_precede_chain_int_reif(array[int] of var int: xs, var bool: b) =
  let {
    array[int] of var int: items = array1d(xs);
    % The greatest of 0 and the items so far.
    array[0..length(xs)] of var 0..max([0] ++ [if has_bounds(x) then ub(x) else infinity endif | x in xs]): highest
  } in
  highest[0] = 0 /\
  forall(i in index_set(items))(highest[i] = max(highest[i - 1], items[i])) /\
  (b <-> forall(i in index_set(items))(items[i] <= highest[i - 1] + 1));
