% `index` is the earliest position of the greatest item, counting from `first`.
predicate oriel_int_arg_max(array[int] of var int: xs, int: first, var int: index);

predicate fzn_maximum_arg_int(array[int] of var int: xs, var int: idx) =
  oriel_int_arg_max(array1d(xs), min(index_set(xs)), idx);
