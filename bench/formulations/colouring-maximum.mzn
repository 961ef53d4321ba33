% The greatest colour is minimised.
include "colouring.mzn";
array[1..n] of var Colours: paint;
constraint forall(a in 1..n, b in later_neighbours[a])(paint[a] != paint[b]);
solve minimize max(paint);
