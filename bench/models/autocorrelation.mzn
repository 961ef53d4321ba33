% Low autocorrelation (CSPLib 5): the sequence of signs that least resembles its own shifts.

int: signs;

array[1..signs] of var {-1, 1}: sign;

function var int: square(var int: x) = x * x;

var int: energy = sum(shift in 1..signs - 1)(square(sum(i in 1..signs - shift)(sign[i] * sign[i + shift])));

solve :: int_search(sign, input_order, indomain_min) minimize energy;
output [show(sign), " ", show(energy)];
