% n of xs are in `values`.
predicate oriel_among(array[int] of var int: xs, set of int: values, var int: n);

predicate fzn_among(var int: n, array[int] of var int: xs, set of int: values) =
  oriel_among(array1d(xs), values, n);
