% The builtins of MiniZinc 2.1. This file replaces the standard one, so it declares all of them.

predicate float_in(var float: x, float: l, float: u) = l <= x /\ x <= u;

% MiniZinc writes `x != c` as a gap between the doubles on either side of `c`. Both would tie with `c`, so such a
% gap becomes a disequality again.
predicate oriel_skip_gap(var float: x, float: below, float: above) =
  let { float: inside = below + (above - below) / 2.0 } in
  if below < inside /\ inside < above /\ above - below <= 1e-15 * abs(inside) + 1e-300 then
    float_lin_ne([1.0], [x], inside)
  else
    x <= below \/ x >= above
  endif;

predicate float_dom(var float: x, array[int] of float: as) =
  length(as) > 0 /\ float_in(x, as[1], as[length(as)]) /\
  forall(i in 1..length(as) div 2 - 1)(oriel_skip_gap(x, as[2 * i], as[2 * i + 1]));
