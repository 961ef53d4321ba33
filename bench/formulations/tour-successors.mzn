% A tour by the city that comes after each.
include "tour.mzn";
array[1..n] of var 1..n: after;
constraint circuit(after);
solve minimize sum(c in 1..n)(length[c, after[c]]);
