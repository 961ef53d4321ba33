% The data of a project: tasks with successors, which need some of each renewable resource.
include "globals.mzn";
int: tasks;
int: resources;
array[1..resources] of int: capacity;
array[1..tasks] of int: duration;
array[1..tasks, 1..resources] of int: need;
array[1..tasks] of set of int: successors;
set of int: Time = 0..sum(duration);
