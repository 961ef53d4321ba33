% Cover each of n trips exactly once by duties, each of which takes some trips that lie close in time.
include "draw.mzn";

int: n;
set of int: DUTY = 1..20 * n;

% The first duties take one trip each and are dear, so there is always a solution.
array[DUTY] of set of int: trips = [
  if d <= n then {d} else {1 + (draw(d, 0, 0) + draw(d, k, 1) mod 25) mod n | k in 1..3 + draw(d, 0, 2) mod 5} endif | d in DUTY];

array[DUTY] of var 0..1: is_used;
constraint forall(t in 1..n)(sum(d in DUTY where t in trips[d])(is_used[d]) = 1);

solve minimize sum(d in DUTY)((300 + 60 * card(trips[d]) + draw(d, 0, 3) mod 200) * is_used[d]);
