% xs[i] = j just when i is in sets[j]. The arrays are indexed from `first_x` and `first_set`.
predicate oriel_int_set_channel(
  array[int] of var int: xs, int: first_x, array[int] of var set of int: sets, int: first_set
);

predicate fzn_int_set_channel(array[int] of var int: ints, array[int] of var set of int: sets) =
  oriel_int_set_channel(
    array1d(ints), if length(ints) = 0 then 1 else min(index_set(ints)) endif,
    array1d(sets), if length(sets) = 0 then 1 else min(index_set(sets)) endif
  );
