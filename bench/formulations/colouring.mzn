% The data of a graph colouring problem.
include "globals.mzn";
int: n;
array[1..n] of set of int: later_neighbours;
set of int: Colours = 1..min(n, 60);
