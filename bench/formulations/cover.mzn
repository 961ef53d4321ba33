% The data of a set covering problem.
array[int] of int: cost;
array[int] of set of int: covered_by;
