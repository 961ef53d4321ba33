% At no time do the running tasks demand more than the capacity.
predicate oriel_cumulative(array[int] of var int: start, array[int] of var int: duration,
  array[int] of var int: demand, var int: capacity);

predicate fzn_cumulative(array[int] of var int: start, array[int] of var int: duration,
  array[int] of var int: resource, var int: capacity) =
  oriel_cumulative(array1d(start), array1d(duration), array1d(resource), capacity);
