% Compared with MiniZinc's decomposition. Its FlatZinc must call oriel_span.
var opt 1..3: start;
var -1..4: duration;
array[0..1] of var opt 2..3: part;
var opt -1..1: early;
var -1..1: length;
var bool: b;

constraint span(start, duration, array1d(0..2, [part[0], part[1], early]), array1d(0..2, [2, length, 1]));
constraint b <-> span(start, duration, [part[0], part[1]], [2, length]);
