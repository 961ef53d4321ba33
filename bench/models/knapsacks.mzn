% Choose among n items with five weights each, whose profits follow their weights (after Chu and Beasley 1998).
include "draw.mzn";

int: n;

array[1..5, 1..n] of int: weight = array2d(1..5, 1..n, [1 + draw(k, i, 0) mod 1000 | k in 1..5, i in 1..n]);

array[1..n] of var 0..1: is_taken;
constraint forall(k in 1..5)(sum(i in 1..n)(weight[k, i] * is_taken[i]) <= sum(weight[k, ..]) div 2);

solve maximize sum(i in 1..n)((sum(weight[.., i]) div 5 + draw(0, i, 1) mod 500) * is_taken[i]);
