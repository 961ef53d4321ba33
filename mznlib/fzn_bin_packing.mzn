% Item i is in the bin bins[i], and the weight in a bin is at most `capacity`.
predicate oriel_bin_packing(array[int] of var int: bins, array[int] of int: weights, int: capacity);

predicate fzn_bin_packing(int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  oriel_bin_packing(array1d(bin), array1d(weight), capacity);
