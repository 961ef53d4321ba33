predicate oriel_bool_lex_less_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);

predicate fzn_lex_less_bool_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b) =
  oriel_bool_lex_less_reif(array1d(xs), array1d(ys), b);

predicate oriel_bool_lex_less_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);

predicate fzn_lex_less_bool_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b) =
  oriel_bool_lex_less_imp(array1d(xs), array1d(ys), b);
