% Models rely on what the standard decomposition includes.
include "subgraph.mzn";
include "tree.mzn";
include "oriel_graphs.mzn";

predicate fzn_path(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source,
    var int: sink, array[int] of var bool: ns, array[int] of var bool: es) =
  oriel_path(array1d(ns), oriel_first(ns), array1d(es), array1d(from), array1d(to), source, sink,
    oriel_weightless(es), 0);
