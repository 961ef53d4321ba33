% A set of jobs for each agent.
include "assignment.mzn";
array[1..agents] of var set of 1..jobs: tasks;
constraint partition_set(tasks, 1..jobs);
constraint forall(a in 1..agents)(sum(j in tasks[a])(effort[a, j]) <= capacity[a]);
solve minimize sum(a in 1..agents, j in tasks[a])(cost[a, j]);
