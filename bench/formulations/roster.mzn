% The data of employee shift scheduling (Curtois and Qu 2014). Shift 0 is a day off, and day 1 is a Monday.
include "globals.mzn";
int: days;
int: staff;
int: shifts;
array[0..shifts] of int: minutes;
array[0..shifts] of set of int: cannot_follow;
array[1..staff, 1..shifts] of int: most_shifts;
array[1..staff] of int: most_minutes;
array[1..staff] of int: least_minutes;
array[1..staff] of int: longest_run;
array[1..staff] of int: shortest_run;
array[1..staff] of int: shortest_rest;
array[1..staff] of int: most_weekends;
array[1..staff] of set of int: days_off;
% The person, the day, the shift and the weight.
array[int, 1..4] of int: wishes;
array[int, 1..4] of int: dislikes;
% The day, the shift, the people wanted, and the weights of one too few and of one too many.
array[int, 1..5] of int: cover;
