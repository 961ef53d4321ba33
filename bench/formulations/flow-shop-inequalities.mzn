% Start times that inequalities push, in place of `max`.
include "flow-shop.mzn";
array[1..jobs] of var 1..jobs: job;
array[1..jobs, 1..machines] of var 0..sum(duration): start;
var 0..sum(duration): makespan;
function var int: end(int: k, int: m) = start[k, m] + duration[job[k], m];
constraint all_different(job);
constraint forall(k in 2..jobs, m in 1..machines)(start[k, m] >= end(k - 1, m));
constraint forall(k in 1..jobs, m in 2..machines)(start[k, m] >= end(k, m - 1));
constraint makespan >= end(jobs, machines);
solve minimize makespan;
