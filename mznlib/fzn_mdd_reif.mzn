predicate oriel_mdd_reif(
  array[int] of var int: xs, int: nodes, array[int] of int: from, array[int] of set of int: label,
  array[int] of int: to,
  var bool: b
);

predicate fzn_mdd_reif(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: to,
  var bool: b
) = oriel_mdd_reif(array1d(xs), N, from, array1d(label), to, b);
