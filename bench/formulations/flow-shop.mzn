% The data of a permutation flow shop.
include "globals.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of int: duration;
