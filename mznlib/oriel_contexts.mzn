% MiniZinc half-reifies some conditions whose falsity matters too, which lets false solutions through. It does so for
% the arguments of `xorall` and `iffall`, and within the weak comparisons `~=` and `~!=`.
%
% A Boolean that is also an operand of `xor` is reified in full. The result of that `xor` is not used, and so never
% reaches the FlatZinc.

function array[int] of var bool: oriel_reified(array[int] of var bool: xs) =
  [let { var bool: unused = x xor true } in x | x in xs];

function var bool: xorall(array[int] of var bool: x) = array_bool_xor(oriel_reified(x));
function var bool: iffall(array[int] of var bool: x) = array_bool_xor(oriel_reified(x) ++ [true]);
