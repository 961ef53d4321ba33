% Pseudo-random numbers that depend on the seed alone, and not on the MiniZinc version or platform.

int: seed;

function int: stir(int: state, int: key) =
  let { int: prime = 2147483647; int: s = (state * 48271 + key + 1) mod prime } in
  (s * s mod prime * s + 12345) mod prime;

% The number that belongs to three keys.
function int: draw(int: i, int: j, int: k) = stir(stir(stir(stir(seed, 0), i), j), k);

% The `size` different members of 1..n that belong to two keys.
function array[int] of int: sample(int: i, int: j, int: size, int: n) =
  let { array[1..n] of int: order = arg_sort([draw(i, j, k) | k in 1..n]) } in [order[k] | k in 1..size];
