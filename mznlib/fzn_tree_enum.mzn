% Models rely on what the standard decomposition includes.
include "subgraph.mzn";
include "oriel_graphs.mzn";

predicate fzn_tree(array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
    array[int] of var bool: es) =
  ns[root] /\
  oriel_tree(array1d(ns), oriel_first(ns), array1d(es), array1d(from), array1d(to), oriel_weightless(es), 0);
