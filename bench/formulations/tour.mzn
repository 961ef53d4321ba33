% The data of a travelling salesperson's problem.
include "globals.mzn";
include "plane.mzn";
int: n;
array[1..n] of int: x;
array[1..n] of int: y;
array[1..n, 1..n] of int: length = array2d(1..n, 1..n, [rounded(x[a] - x[b], y[a] - y[b]) | a, b in 1..n]);
