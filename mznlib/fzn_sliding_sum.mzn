% Any `window` consecutive items of xs add up to at least `low` and at most `up`.
predicate oriel_sliding_sum(int: low, int: up, int: window, array[int] of var int: xs);

% A negative window is false, as in the standard decomposition, which then reads outside its array.
predicate fzn_sliding_sum(int: low, int: up, int: window_size, array[int] of var int: xs) =
  if window_size < 0 then false else oriel_sliding_sum(low, up, window_size, array1d(xs)) endif;
