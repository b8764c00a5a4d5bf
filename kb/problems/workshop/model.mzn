% A job shop: each job visits every machine, in an order of its own.
include "globals.mzn";
include "../../../benchmarks/everyday/draw.mzn";

int: jobs;
int: machines;
set of int: Job = 1..jobs;
set of int: Machine = 1..machines;
array[Job, Machine] of int: minutes = array2d(Job, Machine, [draw(1..99, m, j) | j in Job, m in Machine]);

array[Job, Machine] of var 0..sum(minutes): start;
var 0..sum(minutes): finish;

constraint forall(m in Machine)(disjunctive(start[.., m], minutes[.., m]));
constraint forall(j in Job)(
  let { array[int] of int: route = arg_sort([draw(0..9999, 100 + m, j) | m in Machine]) } in
  forall(k in Machine)(start[j, route[k]] + minutes[j, route[k]] <= if k < machines then start[j, route[k + 1]] else finish endif));

solve minimize finish;
