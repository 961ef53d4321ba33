predicate oriel_regular_reif(
  array[int] of var int: xs, int: first, int: width, array[int] of int: next, int: start, set of int: accepting,
  var bool: b
);

predicate fzn_regular_reif(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F, var bool: b
) = oriel_regular_reif(array1d(xs), 1, S, array1d(d), q0, F, b);
