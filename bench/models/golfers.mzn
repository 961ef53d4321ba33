% Social golfers (CSPLib 10): split the players into groups each week, so that no two meet twice.

include "all_different.mzn";

int: weeks;
int: groups;
int: size;

set of int: Week = 1..weeks;
set of int: Group = 1..groups;
set of int: Seat = 1..size;

array[Week, Group, Seat] of var 1..groups * size: player;

constraint forall(w in Week)(all_different([player[w, g, s] | g in Group, s in Seat]));
constraint forall(v, w in Week where v < w, f, g in Group)(
  sum(r, s in Seat)(player[v, f, r] = player[w, g, s]) <= 1
);

% Players, seats, groups and weeks are interchangeable.
constraint forall(g in Group, s in Seat)(player[1, g, s] = (g - 1) * size + s);
constraint forall(w in Week, g in Group, s in 2..size)(player[w, g, s - 1] < player[w, g, s]);
constraint forall(w in Week, g in 2..groups)(player[w, g - 1, 1] < player[w, g, 1]);
constraint forall(w in 2..weeks)(player[w - 1, 1, 2] < player[w, 1, 2]);

solve :: int_search(array1d(player), input_order, indomain_min) satisfy;
output [show(player)];
