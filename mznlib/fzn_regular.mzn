% An automaton accepts xs. Its symbols are the `width` integers from `first` on, and its states count from 1.
% `next` has a row for each state and a column for each symbol; 0 stands for no transition.
predicate oriel_regular(
  array[int] of var int: xs, int: first, int: width, array[int] of int: next, int: start, set of int: accepting
);

predicate fzn_regular(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F
) = oriel_regular(array1d(xs), 1, S, array1d(d), q0, F);
