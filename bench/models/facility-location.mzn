% Open some of n depots, each with a capacity, and share the demand of 3 n customers among them.
include "draw.mzn";

int: n;
set of int: CUSTOMER = 1..3 * n;

array[CUSTOMER] of int: demand = [5 + draw(0, c, 0) mod 31 | c in CUSTOMER];
array[1..n] of int: capacity = [30 + draw(1, d, 0) mod 420 | d in 1..n];

function float: distance(int: d, int: c) =
  sqrt(sum(axis in 1..2)(pow(draw(1, d, axis) mod 1000 - draw(0, c, axis) mod 1000, 2))) / 100;

array[1..n] of var 0..1: is_open;
array[1..n, CUSTOMER] of var 0.0..1.0: part;
constraint forall(c in CUSTOMER)(sum(part[.., c]) = 1.0);
constraint forall(d in 1..n)(sum(c in CUSTOMER)(demand[c] * part[d, c]) <= capacity[d] * is_open[d]);
constraint forall(d in 1..n, c in CUSTOMER)(part[d, c] <= is_open[d]);

solve minimize sum(d in 1..n)(round(draw(1, d, 3) mod 90 + (100 + draw(1, d, 4) mod 10) * sqrt(capacity[d]) / 2) * is_open[d]) +
  sum(d in 1..n, c in CUSTOMER)(distance(d, c) * demand[c] * part[d, c]);
