% Compared with MiniZinc's decomposition. Its FlatZinc must call oriel_alternative.
var opt 0..3: start;
var -1..3: duration;
array[2..3] of var opt 2..4: option;
var opt -1..1: early;
var -1..1: length;
var bool: b;

constraint alternative(
  start, duration, array1d(2..4, [option[2], option[3], early]), array1d(2..4, [2, length, 1])
);
constraint b <-> alternative(start, duration, [option[3], early], [length, 1]);
