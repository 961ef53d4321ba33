% xs comes before ys in lexicographic order.
predicate oriel_int_lex_less(array[int] of var int: xs, array[int] of var int: ys);

predicate fzn_lex_less_int(array[int] of var int: xs, array[int] of var int: ys) =
  oriel_int_lex_less(array1d(xs), array1d(ys));
