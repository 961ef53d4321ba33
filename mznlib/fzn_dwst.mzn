% Models rely on what the standard decomposition includes.
include "tree.mzn";
include "oriel_graphs.mzn";

predicate fzn_dwst(int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
    var int: root, array[int] of var bool: es, var int: weight_bound) =
  oriel_dtree([true | n in 1..N], 1, array1d(es), array1d(from), array1d(to), root, array1d(w), weight_bound);
