% End times alone, and a 0/1 variable with a big M for the order of each two jobs on each machine, as for a MIP solver.
include "job-shop.mzn";
array[1..jobs, 1..machines] of var Time: end;
constraint forall(j in 1..jobs, k in 1..machines)(
    end[j, machine[j, k]] - duration[j, k] >= if k > 1 then end[j, machine[j, k - 1]] else 0 endif);
constraint forall(m in 1..machines, a, b in 1..jobs where a < b)(let { var 0..1: first } in
    end[b, m] - end[a, m] >= stay(b, m) - max(Time) * (1 - first) /\ end[a, m] - end[b, m] >= stay(a, m) - max(Time) * first);
solve minimize max(end);
