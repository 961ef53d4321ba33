% Models rely on what the standard decomposition includes.
include "path.mzn";
include "oriel_graphs.mzn";

predicate fzn_bounded_dpath(int: N, int: E, array[int] of int: from, array[int] of int: to,
    array[int] of int: w, var int: source, var int: sink, array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound) =
  oriel_dpath(array1d(ns), oriel_first(ns), array1d(es), array1d(from), array1d(to), source, sink,
    array1d(w), weight_bound);
