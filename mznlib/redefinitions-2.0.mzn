% The builtins of MiniZinc 2.0. This file replaces the standard one, so it declares all of them.

include "oriel_contexts.mzn";

predicate oriel_bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);
predicate bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b) =
  oriel_bool_clause_reif(oriel_reified(xs), ys, b);

predicate array_int_maximum(var int: m, array[int] of var int: xs);
predicate array_int_minimum(var int: m, array[int] of var int: xs);

predicate array_float_maximum(var float: m, array[int] of var float: xs);
predicate array_float_minimum(var float: m, array[int] of var float: xs);
