% Successors and predecessors with `inverse`, a vehicle for each stop, and a load for each vehicle.
include "time-windows.mzn";
set of int: Stops = 1..n + 2 * vehicles;
set of int: Firsts = n + 1..n + vehicles;
set of int: Lasts = n + vehicles + 1..n + 2 * vehicles;
array[Stops] of var Stops: after;
array[Stops] of var Stops: before;
array[Stops] of var 1..vehicles: vehicle;
array[Stops] of var 0..closes[0]: begins;
constraint circuit(after) /\ inverse(after, before);
constraint forall(v in 1..vehicles)(
    vehicle[n + v] = v /\ vehicle[n + vehicles + v] = v /\ begins[n + v] = 0 /\ after[n + vehicles + v] = n + 1 + v mod vehicles);
constraint forall(c in 1..n)(vehicle[c] = vehicle[before[c]] /\ opens[c] <= begins[c] /\ begins[c] <= closes[c]);
constraint forall(s in Stops diff Firsts)(
    begins[s] >= begins[before[s]] + [service[site(t)] + length(t, s) | t in Stops][before[s]]);
constraint bin_packing(capacity, vehicle[1..n], [demand[c] | c in 1..n]);
solve minimize sum(s in Stops diff Lasts)([length(s, t) | t in Stops][after[s]]);
