% Oriel takes every builtin as it is. This file adds their half-reified forms.
%
% The library serves MiniZinc 2.6.4 and later, so it uses no newer syntax, trailing commas included.

include "oriel_contexts.mzn";
include "oriel_weak_sum.mzn";

% In each `p_imp(..., b)`, b implies p(...). MiniZinc uses it where a constraint only ever helps by holding.

predicate int_eq_imp(var int: x, var int: y, var bool: b);
predicate int_ne_imp(var int: x, var int: y, var bool: b);
predicate int_le_imp(var int: x, var int: y, var bool: b);
predicate int_lt_imp(var int: x, var int: y, var bool: b);

predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);

predicate float_eq_imp(var float: x, var float: y, var bool: b);
predicate float_ne_imp(var float: x, var float: y, var bool: b);
predicate float_le_imp(var float: x, var float: y, var bool: b);
predicate float_lt_imp(var float: x, var float: y, var bool: b);

predicate float_lin_eq_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: b);
predicate float_lin_ne_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: b);
predicate float_lin_le_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: b);
predicate float_lin_lt_imp(array[int] of float: as, array[int] of var float: xs, float: y, var bool: b);

predicate set_in_imp(var int: x, set of int: s, var bool: b);
predicate set_in_imp(var int: x, var set of int: s, var bool: b);

predicate set_eq_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_ne_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_subset_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_superset_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_le_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_lt_imp(var set of int: s, var set of int: t, var bool: b);

predicate bool_eq_imp(var bool: x, var bool: y, var bool: b);
predicate bool_le_imp(var bool: x, var bool: y, var bool: b);
predicate bool_lt_imp(var bool: x, var bool: y, var bool: b);

predicate bool_lin_eq_imp(array[int] of int: as, array[int] of var bool: xs, var int: y, var bool: b);
predicate bool_lin_le_imp(array[int] of int: as, array[int] of var bool: xs, int: y, var bool: b);

predicate bool_and_imp(var bool: x, var bool: y, var bool: b);
predicate bool_or_imp(var bool: x, var bool: y, var bool: b);
predicate bool_xor_imp(var bool: x, var bool: y, var bool: b);
predicate bool_clause_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);
predicate array_bool_and_imp(array[int] of var bool: xs, var bool: b);
predicate array_bool_or_imp(array[int] of var bool: xs, var bool: b);
predicate array_bool_xor_imp(array[int] of var bool: xs, var bool: b);

% The standard library has the form without `initial`, which stands in for the best solution until there is one.
annotation relax_and_reconstruct(array[int] of var int: x, int: percentage, array[int] of int: initial);

% On a constraint: keep it at the consistency that the spec names, with the others that have the same spec.
annotation oriel_consistency(string: spec);
