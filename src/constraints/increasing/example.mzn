% Compared with MiniZinc's decomposition. Its FlatZinc must call oriel_int_increasing and oriel_bool_increasing.
array[0..2] of var -1..2: x;
array[4..5] of var bool: p;
var bool: b;

constraint increasing(x ++ [x[2], 1]) /\ increasing(p) /\ increasing([x[0]]);
constraint b <-> increasing([x[1], 0, x[2]]);
