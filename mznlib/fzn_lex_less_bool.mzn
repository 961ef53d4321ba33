% xs comes before ys in lexicographic order.
predicate oriel_bool_lex_less(array[int] of var bool: xs, array[int] of var bool: ys);

predicate fzn_lex_less_bool(array[int] of var bool: xs, array[int] of var bool: ys) =
  oriel_bool_lex_less(array1d(xs), array1d(ys));
