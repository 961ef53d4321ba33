% Ship goods from plants to markets at the least cost, where a unit costs the distance that it travels.
include "draw.mzn";

int: plants;
int: markets;

array[1..markets] of float: demand = [(100 + draw(0, m, 0) mod 900) / 10 | m in 1..markets];
array[1..plants] of float: supply = [sum(demand) / plants * (90 + draw(1, p, 0) mod 60) / 100 | p in 1..plants];

array[1..plants, 1..markets] of var float: shipped;
constraint forall(p in 1..plants, m in 1..markets)(shipped[p, m] >= 0.0);
constraint forall(p in 1..plants)(sum(m in 1..markets)(shipped[p, m]) <= supply[p]);
constraint forall(m in 1..markets)(sum(p in 1..plants)(shipped[p, m]) >= demand[m]);

function float: distance(int: p, int: m) =
  sqrt(sum(axis in 1..2)(pow(draw(1, p, axis) mod 1000 - draw(0, m, axis) mod 1000, 2)));

solve minimize sum(p in 1..plants, m in 1..markets)(distance(p, m) * shipped[p, m]);
