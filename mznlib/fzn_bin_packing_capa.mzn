include "fzn_bin_packing_load.mzn";

predicate fzn_bin_packing_capa(array[int] of int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  fzn_bin_packing_load(
    array1d(index_set(capacity), [let { var 0..most: load } in load | most in capacity]), bin, weight
  );
