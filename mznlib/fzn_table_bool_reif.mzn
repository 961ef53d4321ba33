predicate oriel_bool_table_reif(array[int] of var bool: xs, array[int] of bool: tuples, var bool: b);

predicate fzn_table_bool_reif(array[int] of var bool: xs, array[int, int] of bool: tuples, var bool: b) =
  if length(xs) = 0 then b <-> card(index_set_1of2(tuples)) > 0
  else oriel_bool_table_reif(array1d(xs), array1d(tuples), b) endif;

predicate oriel_bool_table_imp(array[int] of var bool: xs, array[int] of bool: tuples, var bool: b);

predicate fzn_table_bool_imp(array[int] of var bool: xs, array[int, int] of bool: tuples, var bool: b) =
  if length(xs) = 0 then b -> card(index_set_1of2(tuples)) > 0
  else oriel_bool_table_imp(array1d(xs), array1d(tuples), b) endif;
