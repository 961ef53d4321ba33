% A Boolean for each column, and a clause for each row.
include "cover.mzn";
array[index_set(cost)] of var bool: taken;
constraint forall(columns in covered_by)(clause([taken[c] | c in columns], []));
solve minimize sum(c in index_set(cost) where taken[c])(cost[c]);
