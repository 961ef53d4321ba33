% Compared with MiniZinc's decomposition. Its FlatZinc must call oriel_tree and oriel_dtree.
array[1..4] of int: from = [1, 2, 3, 1];
array[1..4] of int: to = [2, 3, 1, 3];
array[1..3] of var bool: ns;
array[1..4] of var bool: es;
array[1..4] of var bool: fs;
array[1..4] of var bool: gs;
var 0..3: r;
var 0..6: k;
constraint steiner(3, 4, from, to, [1, 2, 3, 4], ns, es, k) /\ dtree(from, to, r, ns, fs) /\ tree(3, 4, from, to, r, ns, es);
constraint weighted_spanning_tree(3, 4, from, to, [1, 0, 2, 1], gs, k);
