% A 0/1 matrix of operations and machines, and end times alone.
include "flexible-shop.mzn";
array[Operation, 1..machines] of var 0..1: on;
array[Operation] of var Time: end;
function var int: start(int: o) = end[o] - sum(m in able[o])(time[o, m] * on[o, m]);
constraint forall(o in Operation)(sum(row(on, o)) = 1 /\ forall(m in 1..machines diff able[o])(on[o, m] = 0));
constraint forall(o in Operation)(start(o) >= if o in Later then end[o - 1] else 0 endif);
constraint forall(m in 1..machines where card(offered[m]) > 1)(
    cumulative([end[o] - time[o, m] | o in offered[m]], [time[o, m] | o in offered[m]], [on[o, m] | o in offered[m]], 1));
solve minimize max(end);
