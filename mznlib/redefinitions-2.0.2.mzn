% The builtins of MiniZinc 2.0.2. This file replaces the standard one, so it defines all of them.

predicate symmetry_breaking_constraint(var bool: b) = b;
predicate redundant_constraint(var bool: b) = b;

% y is the item of xs at `index`, counting from `first`. FlatZinc arrays all start at 1, and passing the
% offset saves a shifted copy of the index.
predicate oriel_int_element(var int: index, int: first, array[int] of var int: xs, var int: y);
predicate oriel_bool_element(var int: index, int: first, array[int] of var bool: xs, var bool: y);
predicate oriel_set_element(var int: index, int: first, array[int] of var set of int: xs, var set of int: y);

predicate array_var_int_element_nonshifted(var int: idx, array[int] of var int: xs, var int: y) =
  oriel_int_element(idx, min(index_set(xs)), array1d(xs), y);

predicate array_var_bool_element_nonshifted(var int: idx, array[int] of var bool: xs, var bool: y) =
  oriel_bool_element(idx, min(index_set(xs)), array1d(xs), y);

% Where `index` falls in `indices`, counting from 1.
function var int: oriel_position(var int: index, set of int: indices) =
  (index + 1 - min(indices)) :: domain;

predicate array_var_float_element_nonshifted(var int: idx, array[int] of var float: xs, var float: y) =
  array_var_float_element(oriel_position(idx, index_set(xs)), array1d(xs), y);

predicate array_var_set_element_nonshifted(
  var int: idx, array[int] of var set of int: xs, var set of int: y
) = oriel_set_element(idx, min(index_set(xs)), array1d(xs), y);
