% The data of a generalised assignment problem.
include "globals.mzn";
int: agents;
int: jobs;
array[1..agents, 1..jobs] of int: cost;
array[1..agents, 1..jobs] of int: effort;
array[1..agents] of int: capacity;
