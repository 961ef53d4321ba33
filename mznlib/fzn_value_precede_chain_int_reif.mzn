include "fzn_value_precede_int_reif.mzn";

predicate fzn_value_precede_chain_int_reif(array[int] of int: order, array[int] of var int: xs, var bool: b) =
  let { array[int] of int: values = array1d(order) } in
  b <-> forall(i in 2..length(values))(oriel_precedes(values[i - 1], values[i], xs));
