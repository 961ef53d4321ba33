% Make n products on one line over some weeks, at the least cost of set-ups, stock and overtime.
include "draw.mzn";

int: n;
int: weeks = 15;

array[1..n, 1..weeks] of float: demand = array2d(1..n, 1..weeks,
  [if draw(p, w, 0) mod 6 = 0 then 0.0 else (200 + draw(p, w, 1) mod 1500) / 10 endif | p in 1..n, w in 1..weeks]);
array[1..n] of float: set_up_time = [10 + draw(p, 0, 2) mod 40 | p in 1..n];
float: capacity = 1.1 * (sum(demand) / weeks + sum(set_up_time) / 2);

array[1..n, 1..weeks] of var 0.0..3000.0: made;
array[1..n, 1..weeks] of var 0.0..3000.0: stock;
array[1..n, 1..weeks] of var 0..1: is_set_up;
array[1..weeks] of var 0.0..capacity: overtime;
constraint forall(p in 1..n, w in 1..weeks)(
  if w > 1 then stock[p, w - 1] else 0.0 endif + made[p, w] = demand[p, w] + stock[p, w] /\
  made[p, w] <= sum(demand[p, w..weeks]) * is_set_up[p, w]);
constraint forall(w in 1..weeks)(sum(p in 1..n)(made[p, w] + set_up_time[p] * is_set_up[p, w]) <= capacity + overtime[w]);

solve minimize 40 * sum(overtime) + sum(p in 1..n, w in 1..weeks)(
  (1 + draw(p, 0, 3) mod 30 / 10) * stock[p, w] + (200 + draw(p, 0, 4) mod 800) * is_set_up[p, w]);
