% A plain disjunction for each two jobs on each machine, and a makespan that inequalities push.
include "job-shop.mzn";
array[1..jobs, 1..machines] of var Time: arrives;
var Time: makespan;
function var int: leaves(int: j, int: m) = arrives[j, m] + stay(j, m);
constraint forall(j in 1..jobs, k in 1..machines)(
    leaves(j, machine[j, k]) <= if k < machines then arrives[j, machine[j, k + 1]] else makespan endif);
constraint forall(m in 1..machines, a, b in 1..jobs where a < b)(leaves(a, m) <= arrives[b, m] \/ leaves(b, m) <= arrives[a, m]);
solve minimize makespan;
