include "oriel_start.mzn";

% The standard decomposition makes an optional variable for each end, whose domain FlatZinc lists value by value.
% This one makes none. Like the standard one, and unlike `fzn_span`, it is false when all tasks are absent.
predicate fzn_span_reif(
  var opt int: s0, var int: d0, array[int] of var opt int: s, array[int] of var int: d, var bool: b
) =
  let { var int: first = oriel_start(s0) } in
  b <-> (
    occurs(s0) /\
    forall(i in index_set(s))(
      occurs(s[i]) -> first <= oriel_start(s[i]) /\ oriel_start(s[i]) + d[i] <= first + d0
    ) /\
    exists(i in index_set(s))(occurs(s[i]) /\ oriel_start(s[i]) <= first) /\
    exists(i in index_set(s))(occurs(s[i]) /\ oriel_start(s[i]) + d[i] >= first + d0)
  );
