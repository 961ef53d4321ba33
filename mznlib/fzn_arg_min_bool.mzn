% `index` is the earliest position of the least item, counting from `first`.
predicate oriel_bool_arg_min(array[int] of var bool: xs, int: first, var int: index);

predicate fzn_minimum_arg_bool(array[int] of var bool: xs, var int: idx) =
  oriel_bool_arg_min(array1d(xs), min(index_set(xs)), idx);
