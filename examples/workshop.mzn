% Three pieces of furniture each visit the saw, the lathe and the paint booth, in an order of their own.
% A machine holds one piece at a time. Finish them all as early as possible.

set of int: Piece = 1..3;
set of int: Step = 1..3;
enum Machine = {Saw, Lathe, Booth};

array[Piece, Step] of Machine: machine = [| Saw, Lathe, Booth | Saw, Booth, Lathe | Lathe, Saw, Booth |];
array[Piece, Step] of int: hours = [| 3, 4, 2 | 2, 3, 5 | 4, 2, 3 |];

array[Piece, Step] of var 0..sum(hours): start :: add_to_output;
var 0..sum(hours): finish :: add_to_output;

constraint forall (p in Piece, s in Step) (
  start[p, s] + hours[p, s] <= if s < max(Step) then start[p, s + 1] else finish endif
);

constraint forall (p, q in Piece, s, t in Step where p < q /\ machine[p, s] = machine[q, t]) (
  start[p, s] + hours[p, s] <= start[q, t] \/ start[q, t] + hours[q, t] <= start[p, s]
);

solve :: int_search(array1d(start), smallest, indomain_min) minimize finish;
