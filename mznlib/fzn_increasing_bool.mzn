predicate oriel_bool_increasing(array[int] of var bool: xs);

predicate fzn_increasing_bool(array[int] of var bool: xs) = oriel_bool_increasing(array1d(xs));
