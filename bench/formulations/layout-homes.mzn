% Each department names its site, and the distances are looked up.
include "layout.mzn";
array[1..n] of var 1..n: home;
constraint all_different(home);
solve minimize 2 * sum(d, e in 1..n where d < e)(flow[d, e] * distance[home[d], home[e]]);
