% Golomb ruler (CSPLib 6): is there a ruler of this length on which no two pairs of marks are equally far apart?

include "all_different.mzn";

int: marks;
int: span;

array[1..marks] of var 0..span: mark;

constraint mark[1] = 0 /\ mark[marks] = span;
constraint forall(i in 2..marks)(mark[i - 1] < mark[i]);
constraint all_different([mark[j] - mark[i] | i, j in 1..marks where i < j]) :: bounds;

% A ruler can be turned round.
constraint mark[2] - mark[1] < mark[marks] - mark[marks - 1];

solve :: int_search(mark, input_order, indomain_min) satisfy;
output [show(mark)];
