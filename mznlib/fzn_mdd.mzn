% xs spells a path from node 1 to node 0. Edge e leads from from[e] to to[e] on any value in label[e], and no
% two edges leave a node on the same value.
predicate oriel_mdd(
  array[int] of var int: xs, int: nodes, array[int] of int: from, array[int] of set of int: label,
  array[int] of int: to
);

predicate fzn_mdd(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: to
) = oriel_mdd(array1d(xs), N, from, array1d(label), to);
