include "oriel_start.mzn";

% At no time do the running tasks that are present demand more than the capacity.
predicate oriel_cumulative_opt(array[int] of var int: start, array[int] of var int: duration,
  array[int] of var bool: present, array[int] of var int: demand, var int: capacity);

predicate fzn_cumulative_opt(array[int] of var opt int: start, array[int] of var int: duration,
  array[int] of var int: resource, var int: capacity) =
  oriel_cumulative_opt(
    [oriel_start(s) | s in start], array1d(duration), [occurs(s) | s in start], array1d(resource), capacity
  );
