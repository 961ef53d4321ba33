% Each stop names the one before it, and carries what has been delivered since the depot.
include "deliveries.mzn";
set of int: Stops = 1..n + vehicles;
array[Stops] of var Stops: before;
array[Stops] of var 0..capacity: delivered;
constraint circuit(before);
constraint forall(s in Stops)(delivered[s] = if s > n then 0 else delivered[before[s]] + demand[s] endif);
solve minimize sum(s in Stops)([length(t, s) | t in Stops][before[s]]);
