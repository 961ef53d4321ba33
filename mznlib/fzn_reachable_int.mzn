% Models rely on what the standard decomposition includes.
include "subgraph.mzn";
include "oriel_graphs.mzn";

predicate fzn_reachable(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) =
  ns[root] /\ oriel_connected(array1d(ns), oriel_first(ns), array1d(es), array1d(from), array1d(to));
