% Models rely on what the standard decomposition includes.
include "all_different.mzn";

% xs lists the successors of the nodes from `first` on, and they form one cycle through all of them.
predicate oriel_circuit(array[int] of var int: xs, int: first);

predicate fzn_circuit(array[int] of var int: xs) =
  if length(xs) = 0 then true else oriel_circuit(array1d(xs), min(index_set(xs))) endif;
