% A variable for the machine, end times beside the starts, and a plain disjunction for two operations that share a machine.
include "flexible-shop.mzn";
array[Operation] of var 1..machines: machine;
array[Operation] of var Time: start;
array[Operation] of var Time: end;
var Time: makespan;
constraint forall(o in Operation)(machine[o] in able[o] /\ end[o] = start[o] + time[o, machine[o]] /\ end[o] <= makespan);
constraint forall(o in Later)(start[o] >= end[o - 1]);
constraint forall(a, b in Operation where a < b /\ job[a] != job[b] /\ card(able[a] intersect able[b]) > 0)(
    machine[a] = machine[b] -> end[a] <= start[b] \/ end[b] <= start[a]);
solve minimize makespan;
