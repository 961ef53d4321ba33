% No two tasks overlap. A task of duration 0 may lie anywhere.
predicate oriel_disjunctive(array[int] of var int: start, array[int] of var int: duration);

predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  oriel_disjunctive(array1d(start), array1d(duration));
