% xs comes no later than ys in lexicographic order.
predicate oriel_bool_lex_lesseq(array[int] of var bool: xs, array[int] of var bool: ys);

predicate fzn_lex_lesseq_bool(array[int] of var bool: xs, array[int] of var bool: ys) =
  oriel_bool_lex_lesseq(array1d(xs), array1d(ys));
