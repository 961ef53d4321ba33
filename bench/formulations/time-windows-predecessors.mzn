% Each stop names the one before it. Service begins at the later of the arrival and the opening.
include "time-windows.mzn";
set of int: Stops = 1..n + vehicles;
array[Stops] of var Stops: before;
array[Stops] of var 0..capacity: delivered;
array[Stops] of var 0..closes[0]: leaves;
array[Stops] of var int: leg = [[length(t, s) | t in Stops][before[s]] | s in Stops];
constraint circuit(before);
constraint forall(d in n + 1..n + vehicles)(delivered[d] = 0 /\ leaves[d] = 0 /\ leaves[before[d]] + leg[d] <= closes[0]);
constraint forall(c in 1..n)(
    delivered[c] = delivered[before[c]] + demand[c] /\
    leaves[c] = max(opens[c], leaves[before[c]] + leg[c]) + service[c] /\ leaves[c] <= closes[c] + service[c]);
solve minimize sum(leg);
