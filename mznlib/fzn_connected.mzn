% Models rely on what the standard decomposition includes.
include "reachable.mzn";
include "oriel_graphs.mzn";

predicate fzn_connected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
    array[int] of var bool: es) =
  oriel_connected(array1d(ns), oriel_first(ns), array1d(es), array1d(from), array1d(to));
