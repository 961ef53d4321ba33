include "oriel_start.mzn";

% The standard decomposition makes an optional variable for each end, whose domain FlatZinc lists value by value.
% This one makes none. Like the standard one, and unlike `fzn_span`, it is false when all tasks are absent.
predicate fzn_span_reif(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start, array[int] of var int: duration,
  var bool: b
) =
  let { var int: first = oriel_start(span_start) } in
  b <-> (
    occurs(span_start) /\
    forall(i in index_set(start))(
      occurs(start[i]) -> first <= oriel_start(start[i]) /\ oriel_start(start[i]) + duration[i] <= first + span_duration
    ) /\
    exists(i in index_set(start))(occurs(start[i]) /\ oriel_start(start[i]) <= first) /\
    exists(i in index_set(start))(occurs(start[i]) /\ oriel_start(start[i]) + duration[i] >= first + span_duration)
  );
