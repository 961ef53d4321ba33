% Each job names its agent.
include "assignment.mzn";
array[1..jobs] of var 1..agents: owner;
constraint forall(a in 1..agents)(capacity[a] >= sum(j in 1..jobs)(effort[a, j] * (owner[j] = a)));
solve minimize sum(j in 1..jobs)(col(cost, j)[owner[j]]);
