% Job shop: each job visits every machine in its own order, and a machine
% does one thing at a time. Finish all the jobs as early as possible.
include "disjunctive.mzn";

set of int: JOB = 1..8;
set of int: MACHINE = 1..6;
set of int: STEP = 1..6;

array[JOB, STEP] of MACHINE: machine =
  [| 3, 1, 2, 4, 6, 5 | 2, 5, 3, 6, 1, 4
   | 1, 4, 6, 2, 3, 5 | 4, 2, 1, 5, 3, 6
   | 3, 6, 5, 1, 2, 4 | 2, 1, 4, 3, 5, 6
   | 5, 3, 2, 6, 4, 1 | 1, 2, 5, 4, 6, 3 |];
array[JOB, STEP] of int: duration =
  [| 21, 34, 16, 52, 12, 27 | 39, 18, 44, 25, 31, 14
   | 15, 47, 22, 36, 19, 41 | 28, 13, 49, 17, 35, 24
   | 43, 26, 11, 38, 29, 20 | 12, 32, 27, 45, 23, 37
   | 33, 21, 40, 14, 48, 18 | 25, 42, 30, 19, 16, 46 |];

int: horizon = sum(duration);
array[JOB, STEP] of var 0..horizon: start;
var 0..horizon: makespan;

% A step begins when the one before it has ended.
constraint forall(j in JOB, s in STEP where s > 1)(
  start[j, s - 1] + duration[j, s - 1] <= start[j, s]);

constraint forall(m in MACHINE)(disjunctive(
  [start[j, s] | j in JOB, s in STEP where machine[j, s] = m],
  [duration[j, s] | j in JOB, s in STEP where machine[j, s] = m]));

constraint forall(j in JOB)(
  start[j, max(STEP)] + duration[j, max(STEP)] <= makespan);

solve minimize makespan;

output ["makespan = \(makespan)\n"] ++
  ["job \(j) starts: " ++ concat([show_int(5, start[j, s]) | s in STEP]) ++ "\n"
  | j in JOB];
