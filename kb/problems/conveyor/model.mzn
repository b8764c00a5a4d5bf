% A flow shop: jobs pass every station in one order.
include "globals.mzn";
include "../../../benchmarks/everyday/draw.mzn";

int: jobs;
int: stations;
set of int: Job = 1..jobs;
set of int: Station = 1..stations;
array[Job, Station] of int: minutes = array2d(Job, Station, [draw(1..99, s, j) | j in Job, s in Station]);

array[Job] of var Job: order;
array[Job, Station] of var 0..sum(minutes): done;

constraint all_different(order);
constraint forall(p in Job, s in Station)(
  done[p, s] = minutes[order[p], s] + max(if p > 1 then done[p - 1, s] else 0 endif, if s > 1 then done[p, s - 1] else 0 endif));

solve minimize done[jobs, stations];
