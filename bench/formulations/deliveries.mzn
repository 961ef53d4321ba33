% The data of a capacitated vehicle routing problem. Place 0 is the depot, and so is every stop above n.
include "globals.mzn";
include "plane.mzn";
int: n;
int: vehicles;
int: capacity;
array[0..n] of int: x;
array[0..n] of int: y;
array[1..n] of int: demand;
function int: length(int: s, int: t) = let { int: a = s * (s <= n); int: b = t * (t <= n) } in rounded(x[a] - x[b], y[a] - y[b]);
