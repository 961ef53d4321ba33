% Weak sums and differences of an optional integer and a plain one, as in `start ~+ duration`.
%
% MiniZinc stores an absent integer as 0, and FlatZinc lists a domain with a hole value by value. The standard
% operators give their result tight bounds, which leaves a hole next to 0. These overloads extend a wide range to 0.

include "oriel_start.mzn";

% A narrow range is cheap to list, and without 0 it lets MiniZinc use the stored value as it is.
function set of int: oriel_range_for(var int: value) =
  if not has_bounds(value) then -infinity..infinity
  elseif ub(value) < lb(value) + 64 then lb(value)..ub(value)
  else min(0, lb(value))..max(0, ub(value))
  endif;

% `value` if `present` holds, and otherwise absent. The constraints have the form of the standard operators':
% MiniZinc 2.6.4 loses an equation on `deopt(result)` when `present` is fixed.
function var opt int: oriel_optional(var bool: present, var int: value) :: promise_total =
  let {
    var opt oriel_range_for(value): result;
    constraint present \/ result = <>;
    constraint present -> result = value;
  } in result;

function var opt int: '~+'(var opt int: x, var int: y) = oriel_optional(occurs(x), oriel_start(x) + y);
function var opt int: '~+'(var int: x, var opt int: y) = oriel_optional(occurs(y), x + oriel_start(y));
function var opt int: '~-'(var opt int: x, var int: y) = oriel_optional(occurs(x), oriel_start(x) - y);
function var opt int: '~-'(var int: x, var opt int: y) = oriel_optional(occurs(y), x - oriel_start(y));
