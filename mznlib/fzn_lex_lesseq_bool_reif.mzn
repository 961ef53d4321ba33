predicate oriel_bool_lex_lesseq_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);

predicate fzn_lex_lesseq_bool_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b) =
  oriel_bool_lex_lesseq_reif(array1d(xs), array1d(ys), b);

predicate oriel_bool_lex_lesseq_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);

predicate fzn_lex_lesseq_bool_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b) =
  oriel_bool_lex_lesseq_imp(array1d(xs), array1d(ys), b);
