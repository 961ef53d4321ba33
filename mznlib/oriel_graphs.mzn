% In each of these, ns and es say which nodes and edges of a graph are chosen. The nodes are numbered from `first` on.

% Some node is chosen, and so are the ends of each chosen edge. The chosen edges connect the chosen nodes.
predicate oriel_connected(array[int] of var bool: ns, int: first, array[int] of var bool: es,
  array[int] of int: from, array[int] of int: to);

% The same for directed edges, which lead from the root to all chosen nodes.
predicate oriel_dreachable(array[int] of var bool: ns, int: first, array[int] of var bool: es,
  array[int] of int: from, array[int] of int: to, var int: root);

% As those two, where the edges form a tree, and their weights w add up to `cost`.
predicate oriel_tree(array[int] of var bool: ns, int: first, array[int] of var bool: es,
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: cost);
predicate oriel_dtree(array[int] of var bool: ns, int: first, array[int] of var bool: es,
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of int: w, var int: cost);

% As those two, where the tree is a path from the source to the sink.
predicate oriel_path(array[int] of var bool: ns, int: first, array[int] of var bool: es,
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink, array[int] of int: w, var int: cost);
predicate oriel_dpath(array[int] of var bool: ns, int: first, array[int] of var bool: es,
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink, array[int] of int: w, var int: cost);

% The chosen edges form no directed cycle, and the head of each is chosen.
predicate oriel_dag(array[int] of var bool: ns, int: first, array[int] of var bool: es,
  array[int] of int: from, array[int] of int: to);

function int: oriel_first(array[int] of var bool: ns) = if length(ns) = 0 then 1 else min(index_set(ns)) endif;

function array[int] of int: oriel_weightless(array[int] of var bool: es) = [0 | e in index_set(es)];
