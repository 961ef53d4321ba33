% Random equations, each a sum of variables, that a hidden assignment satisfies.

include "draw.mzn";

int: variables;
int: values;
int: equations;
int: terms;

array[1..variables] of int: hidden = [1 + draw(0, 0, v) mod values | v in 1..variables];
array[1..variables] of var 1..values: x;

constraint forall(e in 1..equations)(
  let { array[int] of int: scope = sample(e, 0, terms, variables) } in
  sum(v in scope)(x[v]) = sum(v in scope)(hidden[v])
);

solve :: int_search(x, input_order, indomain_min) satisfy;
output [show(x)];
