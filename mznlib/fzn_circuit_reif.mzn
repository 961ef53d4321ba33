include "oriel_walk.mzn";

% A walk first comes back to its origin after as many steps as there are nodes.
predicate fzn_circuit_reif(array[int] of var int: xs, var bool: b) =
  if length(xs) <= 1 then
    b <-> length(xs) = 0
  else
    let { int: origin = min(index_set(xs)); array[int] of var int: walk = oriel_walk(xs, origin) } in
    b <-> (
      forall(x in xs)(x in index_set(xs)) /\
      forall(step in 1..length(xs) - 1)(walk[step] != origin) /\
      walk[length(xs)] = origin
    )
  endif;
