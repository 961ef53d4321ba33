% The start of an optional task, which may be anything if the task is absent. deopt(<>) is undefined.
function var int: oriel_start(var opt int: s) = if ub(occurs(s)) > 0 then deopt(s) else 0 endif;
