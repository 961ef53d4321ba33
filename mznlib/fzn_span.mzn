include "oriel_start.mzn";

% `present` is 1 if some part is included, and the task then runs from the first start of those to their last end.
% Otherwise `present` and the duration are 0.
predicate oriel_span(var int: start, var int: duration, var int: present,
  array[int] of var int: starts, array[int] of var int: durations, array[int] of var bool: included);

predicate fzn_span(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start, array[int] of var int: duration
) =
  oriel_span(
    oriel_start(span_start), span_duration, bool2int(occurs(span_start)),
    [oriel_start(x) | x in start], array1d(duration), [occurs(x) | x in start]
  );
