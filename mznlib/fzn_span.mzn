include "oriel_start.mzn";

% `present` is 1 if some part is included, and the task then runs from the first start of those to their last end.
% Otherwise `present` and the duration are 0.
predicate oriel_span(var int: start, var int: duration, var int: present,
  array[int] of var int: starts, array[int] of var int: durations, array[int] of var bool: included);

predicate fzn_span(var opt int: s0, var int: d0, array[int] of var opt int: s, array[int] of var int: d) =
  oriel_span(oriel_start(s0), d0, bool2int(occurs(s0)), [oriel_start(x) | x in s], array1d(d), [occurs(x) | x in s]);
