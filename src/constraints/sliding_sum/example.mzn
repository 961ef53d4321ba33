% Compared with MiniZinc's decomposition. Its FlatZinc must call oriel_sliding_sum.
array[-1..4] of var -1..2: x;
array[1..5] of var bool: p;
var bool: b;

constraint sliding_sum(1, 3, 3, x);
constraint sliding_sum(1, 2, 3, [p[i] | i in 1..5] ++ [x[0] > 0]) :: domain;
constraint sliding_sum(0, 2, 2, [x[4], 1, x[-1], x[4]]);
% A window that is empty, and one that does not fit.
constraint sliding_sum(0, 0, 0, x) /\ sliding_sum(7, 5, 7, x);
constraint b <-> sliding_sum(1, 2, 2, [x[1], x[2], x[3]]);
