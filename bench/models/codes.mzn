% Error-correcting codes (CSPLib 36): words of one length, any two of which are far apart.

include "lex_less.mzn";

int: symbols;
int: words;
int: letters;
int: distance;
% The Lee distance goes round the alphabet the shorter way. The Hamming distance counts differences.
bool: lee;

array[1..words, 1..letters] of var 1..symbols: code;

function var int: apart(var int: a, var int: b) =
  if lee then min(abs(a - b), symbols - abs(a - b)) else bool2int(a != b) endif;

constraint forall(v, w in 1..words where v < w)(
  sum(i in 1..letters)(apart(code[v, i], code[w, i])) >= distance
);

% Words are interchangeable, and the alphabet can be rotated in each position.
constraint forall(w in 2..words)(lex_less(code[w - 1, ..], code[w, ..]));
constraint forall(i in 1..letters)(code[1, i] = 1);

solve :: int_search(array1d(code), input_order, indomain_min) satisfy;
output [show(code)];
