% A tour by successors and predecessors, channelled by look-ups. The legs are paid for on arrival, through tables.
include "tour.mzn";
array[1..n] of var 1..n: after;
array[1..n] of var 1..n: before;
array[1..n] of var 0..max(length): leg;
constraint circuit(after) /\ circuit(before);
constraint forall(c in 1..n)(before[after[c]] = c);
constraint forall(c in 1..n)(table([before[c], leg[c]], array2d(1..n, 1..2, [v | b in 1..n, v in [b, length[b, c]]])));
solve minimize sum(leg);
