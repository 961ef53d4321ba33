% Each Boolean tells whether its index, counted from `first`, is in s.
predicate oriel_link_set_to_booleans(var set of int: s, array[int] of var bool: bs, int: first);

predicate fzn_link_set_to_booleans(var set of int: s, array[int] of var bool: bs) =
  oriel_link_set_to_booleans(s, array1d(bs), if length(bs) = 0 then 1 else min(index_set(bs)) endif);
