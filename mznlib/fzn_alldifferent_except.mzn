% Models rely on what the standard decomposition includes.
include "global_cardinality.mzn";

% No two of xs are equal, unless their value is in `except`.
predicate oriel_all_different_except(array[int] of var int: xs, set of int: except);

predicate fzn_alldifferent_except(array[int] of var int: xs, set of int: except) =
  oriel_all_different_except(array1d(xs), except);
