include "oriel_start.mzn";
include "span.mzn";

% `present` is 0 or 1, and counts the options that are chosen. The task has the start and the duration of the chosen
% one. With none, its duration is 0.
predicate oriel_alternative(var int: start, var int: duration, var int: present,
  array[int] of var int: starts, array[int] of var int: durations, array[int] of var bool: chosen);

predicate fzn_alternative(var opt int: s0, var int: d0, array[int] of var opt int: s, array[int] of var int: d) =
  oriel_alternative(
    oriel_start(s0), d0, bool2int(occurs(s0)), [oriel_start(x) | x in s], array1d(d), [occurs(x) | x in s]
  );
