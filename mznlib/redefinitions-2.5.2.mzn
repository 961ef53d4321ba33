% The builtins of MiniZinc 2.5.2. This file replaces the standard one, so it defines all of them.

% y is the item at (row, column) of a matrix that xs lists row by row, `width` items to a row, and whose
% first item is at (first_row, first_column).
predicate oriel_int_element2d(
  var int: row, var int: column, int: first_row, int: first_column, int: width,
  array[int] of var int: xs, var int: y
);
predicate oriel_bool_element2d(
  var int: row, var int: column, int: first_row, int: first_column, int: width,
  array[int] of var bool: xs, var bool: y
);

predicate array_var_int_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var int: xs, var int: y
) =
  let { set of int: rows = index_set_1of2(xs); set of int: columns = index_set_2of2(xs) } in
  oriel_int_element2d(idx1, idx2, min(rows), min(columns), card(columns), array1d(xs), y);

predicate array_var_bool_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var bool: xs, var bool: y
) =
  let { set of int: rows = index_set_1of2(xs); set of int: columns = index_set_2of2(xs) } in
  oriel_bool_element2d(idx1, idx2, min(rows), min(columns), card(columns), array1d(xs), y);

% Where (row, column) falls when a matrix is listed row by row, counting from 1.
function var int: oriel_position(var int: row, var int: column, set of int: rows, set of int: columns) =
  (card(columns) * (row - min(rows)) + column - min(columns) + 1) :: domain;

predicate array_var_float_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var float: xs, var float: y
) =
  array_var_float_element(oriel_position(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y);

predicate array_var_set_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var set of int: xs, var set of int: y
) =
  array_var_set_element(oriel_position(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y);
