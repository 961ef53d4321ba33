% xs lists the successors of the nodes from `first` on. Those that are not their own form one cycle.
predicate oriel_subcircuit(array[int] of var int: xs, int: first);

predicate fzn_subcircuit(array[int] of var int: xs) =
  if length(xs) = 0 then true else oriel_subcircuit(array1d(xs), min(index_set(xs))) endif;
