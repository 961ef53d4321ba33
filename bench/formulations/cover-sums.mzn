% 0/1 integers that say which columns are left out, and inequalities.
include "cover.mzn";
array[index_set(cost)] of var 0..1: spared;
constraint forall(columns in covered_by)(sum(c in columns)(spared[c]) < card(columns));
solve minimize sum(c in index_set(cost))(cost[c] * (1 - spared[c]));
