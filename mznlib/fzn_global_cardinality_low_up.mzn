% At least mins[i] and at most maxs[i] of xs equal cover[i].
predicate oriel_global_cardinality_low_up(
  array[int] of var int: xs, array[int] of int: cover, array[int] of int: mins, array[int] of int: maxs
);

predicate fzn_global_cardinality_low_up(
  array[int] of var int: xs, array[int] of int: cover,
  array[int] of int: lower_bound, array[int] of int: upper_bound
) =
  oriel_global_cardinality_low_up(array1d(xs), array1d(cover), array1d(lower_bound), array1d(upper_bound));
