% A variable for the machine of each operation, which looks its duration up and switches its demand on one `cumulative`.
include "flexible-shop.mzn";
array[Operation] of var 1..machines: machine;
array[Operation] of var Time: start;
array[Operation] of var int: takes = [time[o, machine[o]] | o in Operation];
array[Operation] of var int: end = [start[o] + takes[o] | o in Operation];
constraint forall(o in Operation)(takes[o] > 0);
constraint forall(o in Later)(start[o] >= end[o - 1]);
constraint forall(m in 1..machines)(cumulative(start, takes, [machine[o] = m | o in Operation], 1));
solve minimize max(end);
