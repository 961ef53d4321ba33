% Compared with MiniZinc's decomposition. Its FlatZinc must call oriel_path and oriel_dpath.
array[1..5] of int: from = [0, 1, 2, 0, 1];
array[1..5] of int: to = [1, 2, 0, 2, 3];
array[0..3] of var bool: ns;
array[1..5] of var bool: es;
array[1..5] of var bool: fs;
var 0..3: s;
var 0..4: t;
var 0..9: k;
constraint path(from, to, s, t, ns, es) /\ bounded_dpath(from, to, [1, 2, 3, 4, 5], s, t, ns, fs, k);
