% An optional task for each machine that can do an operation, under `alternative`.
include "flexible-shop.mzn";
array[Operation] of var Time: start;
array[Operation] of var 0..max(time): takes;
% An operation's options follow the order of its machines.
int: widest = max(o in Operation)(card(able[o]));
array[Operation, 1..widest] of var opt Time: option;
function var opt int: option_on(int: o, int: m) = option[o, card(able[o] intersect 1..m)];
constraint forall(o in Operation)(
    alternative(start[o], takes[o], [option_on(o, m) | m in able[o]], [time[o, m] | m in able[o]]) /\
    forall(k in card(able[o]) + 1..widest)(absent(option[o, k])));
constraint forall(m in 1..machines where card(offered[m]) > 1)(
    disjunctive([option_on(o, m) | o in offered[m]], [time[o, m] | o in offered[m]]));
constraint forall(o in Later)(start[o] >= start[o - 1] + takes[o - 1]);
solve minimize max(o in Operation diff {o - 1 | o in Later})(start[o] + takes[o]);
