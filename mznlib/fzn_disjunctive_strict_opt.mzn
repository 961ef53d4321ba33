include "oriel_start.mzn";

% No two tasks that are present overlap. A task of duration 0 may not lie inside another.
predicate oriel_disjunctive_strict_opt(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var bool: present
);

predicate fzn_disjunctive_strict_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  oriel_disjunctive_strict_opt([oriel_start(s) | s in start], array1d(duration), [occurs(s) | s in start]);
