% The data of a job shop: the machine and the duration of each step of each job.
include "globals.mzn";
int: jobs;
int: machines;
array[1..jobs, 1..machines] of 1..machines: machine;
array[1..jobs, 1..machines] of int: duration;
set of int: Time = 0..sum(duration);
% The step at which a job visits a machine, and how long it stays.
function int: step(int: j, int: m) = min(k in 1..machines where machine[j, k] = m)(k);
function int: stay(int: j, int: m) = duration[j, step(j, m)];
