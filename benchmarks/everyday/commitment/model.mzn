% Unit commitment: say which power plants run in each hour, and how much each makes.
include "../draw.mzn";

int: plants;
int: hours;
set of int: Plant = 1..plants;
set of int: Hour = 1..hours;

array[Plant] of float: most = [draw(50..450, 1, p) | p in Plant];
array[Plant] of float: least = [most[p] * draw(30..55, 2, p) / 100 | p in Plant];
array[Plant] of float: ramp = [most[p] * draw(15..40, 3, p) / 100 | p in Plant];
array[Plant] of int: shortest_run = [draw(2..8, 4, p) | p in Plant];
array[Plant] of int: shortest_rest = [draw(2..8, 5, p) | p in Plant];
array[Plant] of float: fuel_cost = [draw(180..300, 6, p) / 10 | p in Plant];
array[Plant] of float: running_cost = [most[p] * draw(40..90, 7, p) / 10 | p in Plant];
array[Plant] of float: start_cost = [most[p] * draw(10..40, 8, p) | p in Plant];
array[Hour] of float: demand = [sum(most) * (0.55 - 0.22 * cos(h * 0.2618) + draw(0..80, 9, h) / 1000) | h in Hour];

array[Plant, Hour] of var bool: on;
array[Plant, Hour] of var 0.0..max(most): power;

function var bool: starts(Plant: p, Hour: h) = on[p, h] /\ not on[p, h - 1];
function var bool: stops(Plant: p, Hour: h) = on[p, h - 1] /\ not on[p, h];

constraint forall(h in Hour)(sum(power[.., h]) = demand[h] /\ sum(p in Plant)(most[p] * on[p, h]) >= 1.1 * demand[h]);
constraint forall(p in Plant, h in Hour)(least[p] * on[p, h] <= power[p, h] /\ power[p, h] <= most[p] * on[p, h]);
constraint forall(p in Plant, h in 2..hours)(
  power[p, h] - power[p, h - 1] <= ramp[p] + least[p] * (1 - on[p, h - 1])
  /\ power[p, h - 1] - power[p, h] <= ramp[p] + least[p] * (1 - on[p, h])
  /\ forall(k in h + 1..min(hours, h + shortest_run[p] - 1))(starts(p, h) -> on[p, k])
  /\ forall(k in h + 1..min(hours, h + shortest_rest[p] - 1))(stops(p, h) -> not on[p, k]));

solve minimize sum(p in Plant, h in Hour)(fuel_cost[p] * power[p, h] + running_cost[p] * on[p, h])
  + sum(p in Plant, h in 2..hours)(start_cost[p] * starts(p, h));
