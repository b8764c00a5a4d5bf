% A building project: tasks follow earlier ones, and share the workers of some trades.
include "globals.mzn";
include "../../../benchmarks/everyday/draw.mzn";

int: tasks;
int: trades;
set of int: Task = 1..tasks;
array[Task] of int: days = [draw(1..10, 1, t) | t in Task];

array[Task] of var 0..sum(days): start;

constraint forall(t in 6..tasks, k in 1..2)(let { int: earlier = draw(1..t - 1, 1 + k, t) } in start[earlier] + days[earlier] <= start[t]);
constraint forall(trade in 1..trades)(cumulative(start, days, [draw(0..8, 10 + trade, t) | t in Task], 18));

solve minimize max(t in Task)(start[t] + days[t]);
