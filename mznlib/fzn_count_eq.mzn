% n of xs equal `value`. The standard library states the other comparisons in terms of this one.
predicate oriel_count(array[int] of var int: xs, var int: value, var int: n);

predicate fzn_count_eq(array[int] of var int: xs, var int: value, var int: n) =
  oriel_count(array1d(xs), value, n);
