% No two of xs are equal.
predicate oriel_all_different(array[int] of var int: xs);

predicate fzn_all_different_int(array[int] of var int: xs) = oriel_all_different(array1d(xs));
