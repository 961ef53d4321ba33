% End times alone, and a makespan that inequalities push.
include "project.mzn";
array[1..tasks] of var Time: end;
var Time: makespan;
constraint forall(t in 1..tasks)(end[t] >= duration[t] /\ end[t] <= makespan);
constraint forall(t in 1..tasks, next in successors[t])(end[next] - duration[next] >= end[t]);
constraint forall(r in 1..resources)(let { set of int: users = {t | t in 1..tasks where need[t, r] > 0} } in
    cumulative([end[t] - duration[t] | t in users], [duration[t] | t in users], [need[t, r] | t in users], capacity[r]));
solve minimize makespan;
