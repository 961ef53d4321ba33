% The job at each position, and end times by a recurrence.
include "flow-shop.mzn";
array[1..jobs] of var 1..jobs: job;
array[1..jobs, 1..machines] of var 0..sum(duration): end;
constraint all_different(job);
constraint forall(k in 1..jobs, m in 1..machines)(
    end[k, m] = duration[job[k], m] + max([0] ++ [end[k - 1, m] | _ in 1..1 where k > 1] ++ [end[k, m - 1] | _ in 1..1 where m > 1]));
solve minimize end[jobs, machines];
