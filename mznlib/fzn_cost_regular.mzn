% As oriel_regular, and the weights of the transitions taken, laid out like `next`, add up to `total`.
predicate oriel_cost_regular(
  array[int] of var int: xs, int: first, int: width, array[int] of int: next, int: start, set of int: accepting,
  array[int] of int: weights, var int: total
);

predicate fzn_cost_regular(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
  array[int, int] of int: cost, var int: total_cost
) = oriel_cost_regular(array1d(xs), 1, S, array1d(d), q0, F, array1d(cost), total_cost);
