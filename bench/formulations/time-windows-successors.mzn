% Each stop names the one after it. A depot has the load and the time at which the route before it ends.
include "time-windows.mzn";
set of int: Stops = 1..n + vehicles;
array[Stops] of var Stops: after;
array[Stops] of var 0..capacity: on_arrival;
array[Stops] of var 0..closes[0]: begins;
array[Stops] of var int: leg = [[length(s, t) | t in Stops][after[s]] | s in Stops];
constraint circuit(after);
constraint forall(d in n + 1..n + vehicles)(begins[after[d]] >= leg[d]);
constraint forall(c in 1..n)(
    opens[c] <= begins[c] /\ begins[c] <= closes[c] /\
    on_arrival[after[c]] >= on_arrival[c] + demand[c] /\ begins[after[c]] >= begins[c] + service[c] + leg[c]);
solve minimize sum(leg);
