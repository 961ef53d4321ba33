% Models rely on what the standard decomposition includes.
include "tree.mzn";
include "oriel_graphs.mzn";

predicate fzn_steiner(int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
    array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound) =
  oriel_tree(array1d(ns), oriel_first(ns), array1d(es), array1d(from), array1d(to), array1d(w), weight_bound);
