% A 0/1 matrix of jobs and positions, as for a MIP solver.
include "flow-shop.mzn";
array[1..jobs, 1..jobs] of var 0..1: at;
array[1..jobs, 1..machines] of var 0..sum(duration): end;
constraint forall(j in 1..jobs)(sum(row(at, j)) = 1 /\ sum(col(at, j)) = 1);
constraint forall(k in 1..jobs, m in 1..machines)(let { var int: takes = sum(j in 1..jobs)(duration[j, m] * at[j, k]) } in
    end[k, m] >= takes + if k > 1 then end[k - 1, m] else 0 endif /\ (m > 1 -> end[k, m] >= takes + end[k, m - 1]));
solve minimize end[jobs, machines];
