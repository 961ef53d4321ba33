% A tour as the sequence of its visits.
include "tour.mzn";
array[1..n] of var 1..n: visit;
constraint all_different(visit) /\ visit[1] = 1;
solve minimize sum(k in 1..n)(length[visit[k], visit[k mod n + 1]]);
