% Models rely on what the standard decomposition includes.
include "seq_precede_chain.mzn";

% Each of the values but the first occurs in xs only after the one before it has.
predicate oriel_value_precede_chain(array[int] of int: values, array[int] of var int: xs);

predicate fzn_value_precede_chain_int(array[int] of int: order, array[int] of var int: xs) =
  oriel_value_precede_chain(array1d(order), array1d(xs));
