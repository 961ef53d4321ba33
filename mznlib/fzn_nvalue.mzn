% xs take n different values.
predicate oriel_nvalue(array[int] of var int: xs, var int: n);

predicate fzn_nvalue(var int: n, array[int] of var int: xs) = oriel_nvalue(array1d(xs), n);
