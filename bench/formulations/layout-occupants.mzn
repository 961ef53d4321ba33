% Each site names its department, and the flows are looked up.
include "layout.mzn";
array[1..n] of var 1..n: occupant;
array[1..n] of var 1..n: home;
constraint inverse(home, occupant);
solve minimize 2 * sum(s, t in 1..n where s < t)(distance[s, t] * flow[occupant[s], occupant[t]]);
