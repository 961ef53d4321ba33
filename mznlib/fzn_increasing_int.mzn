predicate oriel_int_increasing(array[int] of var int: xs);

predicate fzn_increasing_int(array[int] of var int: xs) = oriel_int_increasing(array1d(xs));
