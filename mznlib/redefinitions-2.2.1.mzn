% The builtin of MiniZinc 2.2.1.

predicate int_pow_fixed(var int: x, int: y, var int: z);
