% Each stop names the one after it, whose load is pushed up by an inequality.
include "deliveries.mzn";
set of int: Stops = 1..n + vehicles;
array[Stops] of var Stops: after;
array[Stops] of var 0..capacity: on_arrival;
constraint circuit(after);
constraint forall(c in 1..n)(on_arrival[after[c]] - on_arrival[c] >= demand[c]);
solve minimize sum(s in Stops)([length(s, t) | t in Stops][after[s]]);
