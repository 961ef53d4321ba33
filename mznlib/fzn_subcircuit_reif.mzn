% Models rely on what the standard file includes.
include "all_different.mzn";
include "oriel_walk.mzn";

% A walk from the first member first comes back to it after as many steps as there are members.
predicate fzn_subcircuit_reif(array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 then
    b
  else
    let {
      set of int: nodes = index_set(xs);
      var int: members = sum(node in nodes)(xs[node] != node);
      var int: origin = min(node in nodes)(max(nodes) - (max(nodes) - node) * (xs[node] != node));
      array[int] of var int: walk = oriel_walk(xs, origin)
    } in
    b <-> (
      forall(x in xs)(x in nodes) /\
      forall(step in 1..length(xs))(
        (step < members -> walk[step] != origin) /\ (step = members -> walk[step] = origin)
      )
    )
  endif;
