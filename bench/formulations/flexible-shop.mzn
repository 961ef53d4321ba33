% The data of a flexible job shop. A job's operations are listed in order, and a time of 0 rules a machine out.
include "globals.mzn";
int: operations;
int: machines;
array[1..operations] of int: job;
array[1..operations, 1..machines] of int: time;
set of int: Operation = 1..operations;
set of int: Time = 0..sum(o in Operation)(max(m in 1..machines)(time[o, m]));
array[Operation] of set of int: able = [{m | m in 1..machines where time[o, m] > 0} | o in Operation];
array[1..machines] of set of int: offered = [{o | o in Operation where time[o, m] > 0} | m in 1..machines];
set of int: Later = {o | o in 2..operations where job[o] = job[o - 1]};
