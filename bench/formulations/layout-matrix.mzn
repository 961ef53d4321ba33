% A 0/1 matrix of departments and sites, from which the site of each is summed.
include "layout.mzn";
array[1..n, 1..n] of var bool: at;
array[1..n] of var 1..n: home = [sum(s in 1..n)(s * at[d, s]) | d in 1..n];
constraint forall(k in 1..n)(sum(row(at, k)) = 1 /\ sum(col(at, k)) = 1);
solve minimize 2 * sum(d, e in 1..n where d < e)(flow[d, e] * distance[home[d], home[e]]);
