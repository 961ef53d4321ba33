% The nodes that a walk along the successors xs comes to in 0, 1, ... length(xs) steps from `origin`. A successor that is
% no node counts as the nearest that is, so the walk always exists.
function array[int] of var int: oriel_walk(array[int] of var int: xs, var int: origin) :: promise_total =
  let {
    set of int: nodes = index_set(xs);
    array[nodes] of var int: next = array1d(nodes, [max(min(nodes), min(max(nodes), x)) | x in xs]);
    array[0..length(xs)] of var nodes: walk;
    constraint walk[0] = origin;
    constraint forall(step in 1..length(xs))(walk[step] = next[walk[step - 1]]);
  } in walk;
