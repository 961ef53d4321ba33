% Item i is in the bin bins[i], and `loads` lists the weight in each bin from `first` on.
predicate oriel_bin_packing_load(
  array[int] of var int: bins, array[int] of int: weights, array[int] of var int: loads, int: first
);

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight) =
  if length(load) = 0 then length(bin) = 0
  else oriel_bin_packing_load(array1d(bin), array1d(weight), array1d(load), min(index_set(load)))
  endif;
