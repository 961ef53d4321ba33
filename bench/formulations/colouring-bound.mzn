% Inequalities in place of `max`, and each edge as a distance of at least 1.
include "colouring.mzn";
array[1..n] of var Colours: paint;
var Colours: colours;
constraint forall(a in 1..n)(paint[a] <= colours /\ forall(b in later_neighbours[a])(abs(paint[a] - paint[b]) >= 1));
solve minimize colours;
