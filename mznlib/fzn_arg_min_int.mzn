% `index` is the earliest position of the least item, counting from `first`.
predicate oriel_int_arg_min(array[int] of var int: xs, int: first, var int: index);

predicate fzn_minimum_arg_int(array[int] of var int: xs, var int: idx) =
  oriel_int_arg_min(array1d(xs), min(index_set(xs)), idx);
