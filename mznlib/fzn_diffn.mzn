% No two rectangles overlap. One with a size of 0 may not lie inside another.
predicate oriel_diffn(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
);

predicate fzn_diffn(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
) = oriel_diffn(array1d(x), array1d(y), array1d(dx), array1d(dy));
