include "oriel_start.mzn";
include "span.mzn";

% `present` is 0 or 1, and counts the options that are chosen. The task has the start and the duration of the chosen
% one. With none, its duration is 0.
predicate oriel_alternative(var int: start, var int: duration, var int: present,
  array[int] of var int: starts, array[int] of var int: durations, array[int] of var bool: chosen);

predicate fzn_alternative(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start, array[int] of var int: duration
) =
  oriel_alternative(
    oriel_start(span_start), span_duration, bool2int(occurs(span_start)),
    [oriel_start(x) | x in start], array1d(duration), [occurs(x) | x in start]
  );
