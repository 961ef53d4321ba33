% xs comes no later than ys in lexicographic order.
predicate oriel_int_lex_lesseq(array[int] of var int: xs, array[int] of var int: ys);

predicate fzn_lex_lesseq_int(array[int] of var int: xs, array[int] of var int: ys) =
  oriel_int_lex_lesseq(array1d(xs), array1d(ys));
