% xs equals one of the tuples, which are listed one after another.
predicate oriel_int_table(array[int] of var int: xs, array[int] of int: tuples);

predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) =
  if length(xs) = 0 then card(index_set_1of2(tuples)) > 0
  else oriel_int_table(array1d(xs), array1d(tuples)) endif;
