% The automaton reads the nearest symbol of its alphabet, and stays in state 0 once it has had no transition.
predicate fzn_cost_regular_reif(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
  array[int, int] of int: cost, var int: total_cost, var bool: b
) =
  let {
    int: n = length(xs);
    array[1..n] of var int: symbol = [max(1, min(S, x)) | x in xs];
    array[int, int] of int: next = array2d(0..Q, 1..S, [0 | s in 1..S] ++ array1d(d));
    array[int, int] of int: weight = array2d(0..Q, 1..S, [0 | s in 1..S] ++ array1d(cost));
    array[0..n] of var 0..Q: state
  } in
  state[0] = q0 /\
  forall(i in 1..n)(state[i] = next[state[i - 1], symbol[i]]) /\
  (b <-> (
    forall(x in xs)(x in 1..S) /\ state[n] in F /\ total_cost = sum(i in 1..n)(weight[state[i - 1], symbol[i]])
  ));
