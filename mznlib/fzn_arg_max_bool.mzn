% `index` is the earliest position of the greatest item, counting from `first`.
predicate oriel_bool_arg_max(array[int] of var bool: xs, int: first, var int: index);

predicate fzn_maximum_arg_bool(array[int] of var bool: xs, var int: idx) =
  oriel_bool_arg_max(array1d(xs), min(index_set(xs)), idx);
