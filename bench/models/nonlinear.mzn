% Random equations, each a sum of products of variables, that a hidden assignment satisfies.

include "draw.mzn";

int: variables;
int: values;
int: equations;
int: terms;
int: factors;

array[1..variables] of int: hidden = [1 + draw(0, 0, v) mod values | v in 1..variables];
array[1..variables] of var 1..values: x;

function var int: monomial(array[int] of int: scope, int: size) =
  if size = 1 then x[scope[1]] else monomial(scope, size - 1) * x[scope[size]] endif;

constraint forall(e in 1..equations)(
  sum(t in 1..terms)(monomial(sample(e, t, factors, variables), factors)) =
  sum(t in 1..terms)(product(v in sample(e, t, factors, variables))(hidden[v]))
);

solve :: int_search(x, input_order, indomain_min) satisfy;
output [show(x)];
