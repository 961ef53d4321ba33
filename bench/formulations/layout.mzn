% The data of a symmetric quadratic assignment problem.
include "globals.mzn";
int: n;
array[1..n, 1..n] of int: distance;
array[1..n, 1..n] of int: flow;
