% Line balancing: give each step a station, no earlier than those of the steps before it, for the shortest cycle.
include "../../../benchmarks/everyday/draw.mzn";

int: steps;
int: stations;
set of int: Step = 1..steps;
array[Step] of int: seconds = [draw(10..140, 1, s) | s in Step];

array[Step] of var 1..stations: station;
var max(seconds)..sum(seconds): cycle;

constraint forall(s in 3..steps)(station[draw(max(1, s - 12)..s - 1, 2, s)] <= station[s]);
constraint forall(k in 1..stations)(sum(s in Step)(seconds[s] * (station[s] = k)) <= cycle);

solve minimize cycle;
