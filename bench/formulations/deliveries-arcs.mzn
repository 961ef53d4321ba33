% Successors that are only all different. An implication for each arc keeps the loads, and so rules out subtours.
include "deliveries.mzn";
set of int: Stops = 1..n + vehicles;
array[Stops] of var Stops: after;
array[1..n] of var 0..capacity: delivered;
constraint all_different(after) /\ forall(s in Stops)(after[s] != s);
constraint forall(c in 1..n)(delivered[c] >= demand[c]);
constraint forall(b, c in 1..n where b != c)(after[b] = c -> delivered[c] >= delivered[b] + demand[c]);
solve minimize sum(s in Stops)([length(s, t) | t in Stops][after[s]]);
