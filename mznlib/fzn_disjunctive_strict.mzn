% No two tasks overlap. A task of duration 0 may not lie inside another.
predicate oriel_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration);

predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  oriel_disjunctive_strict(array1d(start), array1d(duration));
