% Beside `cumulative`, a plain disjunction for two tasks that cannot run together, and a start after a `max` of ends.
include "project.mzn";
array[1..tasks] of var Time: start;
array[1..tasks] of var Time: end;
constraint forall(t in 1..tasks)(end[t] = start[t] + duration[t] /\
    start[t] >= max([0] ++ [end[before] | before in 1..tasks where t in successors[before]]));
constraint forall(r in 1..resources)(cumulative(start, duration, [need[t, r] | t in 1..tasks], capacity[r]));
constraint forall(a, b in 1..tasks where a < b /\ exists(r in 1..resources)(need[a, r] + need[b, r] > capacity[r]))(
    end[a] <= start[b] \/ end[b] <= start[a]);
solve minimize max(end);
