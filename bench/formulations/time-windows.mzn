% The data of vehicle routing with time windows, in tenths. Place 0 is the depot, and so is every stop above n.
include "globals.mzn";
include "plane.mzn";
int: n;
int: vehicles;
int: capacity;
array[0..n] of int: x;
array[0..n] of int: y;
array[0..n] of int: demand;
array[0..n] of int: opens;
array[0..n] of int: closes;
array[0..n] of int: service;
function int: site(int: s) = s * (s <= n);
function int: length(int: s, int: t) = floor(10 * euclidean(x[site(s)] - x[site(t)], y[site(s)] - y[site(t)]));
