% counts[i] of xs equal cover[i].
predicate oriel_global_cardinality(array[int] of var int: xs, array[int] of int: cover, array[int] of var int: counts);

% The standard meaning limits the sum of the counts even where the cover lists a value twice.
predicate fzn_global_cardinality(array[int] of var int: xs, array[int] of int: cover, array[int] of var int: count) =
  oriel_global_cardinality(array1d(xs), array1d(cover), array1d(count))
  /\ if card(array2set(cover)) < length(cover) then sum(count) <= length(xs) else true endif;
