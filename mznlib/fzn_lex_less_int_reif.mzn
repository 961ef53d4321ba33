predicate oriel_int_lex_less_reif(array[int] of var int: xs, array[int] of var int: ys, var bool: b);

predicate fzn_lex_less_int_reif(array[int] of var int: xs, array[int] of var int: ys, var bool: b) =
  oriel_int_lex_less_reif(array1d(xs), array1d(ys), b);

predicate oriel_int_lex_less_imp(array[int] of var int: xs, array[int] of var int: ys, var bool: b);

predicate fzn_lex_less_int_imp(array[int] of var int: xs, array[int] of var int: ys, var bool: b) =
  oriel_int_lex_less_imp(array1d(xs), array1d(ys), b);
