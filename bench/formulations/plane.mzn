% Distances between points in the plane, for the routing models.
function float: euclidean(int: dx, int: dy) = sqrt(dx * dx + dy * dy);
function int: rounded(int: dx, int: dy) = floor(euclidean(dx, dy) + 0.5);
