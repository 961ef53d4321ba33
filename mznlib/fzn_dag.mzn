include "oriel_graphs.mzn";

predicate fzn_dag(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
    array[int] of var bool: es) =
  oriel_dag(array1d(ns), oriel_first(ns), array1d(es), array1d(from), array1d(to));
