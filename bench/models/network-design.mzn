% Build some arcs among n towns, each with a capacity, and route n goods over them from their origins to their destinations.
include "draw.mzn";

int: n;
set of int: ARC = 1..4 * n;

% The first arcs form a ring that can carry everything, so there is always a solution.
array[ARC] of int: tail = [1 + (a - 1) mod n | a in ARC];
array[ARC] of int: head = [1 + (tail[a] + if a <= n then 0 else 1 + draw(a, 0, 0) mod (n - 2) endif) mod n | a in ARC];
array[1..n] of int: origin = [1 + draw(0, g, 1) mod n | g in 1..n];
array[1..n] of int: destination = [1 + (origin[g] + draw(0, g, 2) mod (n - 1)) mod n | g in 1..n];
array[1..n] of int: amount = [5 + draw(0, g, 3) mod 21 | g in 1..n];

array[ARC] of var 0..1: is_built;
array[ARC, 1..n] of var 0.0..25.0: flow;
constraint forall(g in 1..n, t in 1..n)(
  sum(a in ARC where tail[a] = t)(flow[a, g]) - sum(a in ARC where head[a] = t)(flow[a, g]) =
  amount[g] * ((t = origin[g]) - (t = destination[g])));
constraint forall(a in ARC)(sum(flow[a, ..]) <= if a <= n then sum(amount) else 20 + draw(a, 0, 4) mod 60 endif * is_built[a]);
constraint forall(a in ARC, g in 1..n)(flow[a, g] <= amount[g] * is_built[a]);

solve minimize sum(a in ARC)((200 + draw(a, 0, 5) mod 400) * is_built[a] + (1 + draw(a, 0, 6) mod 9) * sum(flow[a, ..]));
