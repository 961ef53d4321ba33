% End times beside the starts, and each machine a `cumulative` of capacity 1 over all operations.
include "job-shop.mzn";
array[1..jobs, 1..machines] of var Time: start;
array[1..jobs, 1..machines] of var Time: end;
constraint forall(j in 1..jobs, k in 1..machines)(end[j, k] - start[j, k] = duration[j, k] /\ (k > 1 -> start[j, k] >= end[j, k - 1]));
constraint forall(m in 1..machines)(cumulative(array1d(start), array1d(duration), [bool2int(on = m) | on in machine], 1));
solve minimize max(col(end, machines));
