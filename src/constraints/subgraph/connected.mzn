% Compared with MiniZinc's decomposition. Its FlatZinc must call oriel_connected, oriel_dreachable and oriel_dag.
enum Town = {A, B, C};
array[1..4] of Town: from = [A, B, C, A];
array[1..4] of Town: to = [B, C, A, C];
array[Town] of var bool: ns;
array[1..4] of var bool: es;
array[1..4] of var bool: fs;
var Town: r;
var 1..3: q;
constraint dreachable(from, to, r, ns, fs) /\ dag(from, to, ns, fs);
array[1..3] of var bool: ms = [ns[t] | t in Town];
constraint reachable(3, 4, [1, 2, 3, 1], [2, 3, 1, 3], q, ms, es) /\ connected([1, 2, 3, 1], [2, 3, 1, 3], ms, fs);
