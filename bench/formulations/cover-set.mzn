% The chosen columns as a set variable.
include "cover.mzn";
var set of index_set(cost): chosen;
constraint forall(columns in covered_by)(card(chosen intersect columns) >= 1);
solve minimize sum(c in chosen)(cost[c]);
