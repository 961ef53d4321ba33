% A 0/1 matrix of agents and jobs.
include "assignment.mzn";
array[1..agents, 1..jobs] of var 0..1: does;
constraint forall(j in 1..jobs)(sum(col(does, j)) = 1);
constraint forall(a in 1..agents)(sum(j in 1..jobs)(effort[a, j] * does[a, j]) <= capacity[a]);
solve minimize sum(a in 1..agents, j in 1..jobs)(cost[a, j] * does[a, j]);
