% Models rely on what the standard decomposition includes.
include "tree.mzn";
include "oriel_graphs.mzn";

predicate fzn_wst(int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
    array[int] of var bool: es, var int: weight_bound) =
  oriel_tree([true | n in 1..N], 1, array1d(es), array1d(from), array1d(to), array1d(w), weight_bound);
