% Batteries behind one meter trade on hourly prices. Each charge is of a least size, and wears the battery.
include "../../../benchmarks/everyday/draw.mzn";

int: batteries;
int: hours;
set of int: Battery = 1..batteries;
set of int: Hour = 1..hours;

array[Battery, Hour] of var bool: charging;
array[Battery, Hour] of var 0.0..5.0: bought;
array[Battery, Hour] of var 0.0..5.0: sold;
array[Battery, 0..hours] of var 0.0..20.0: level;

constraint forall(b in Battery)(level[b, 0] = 0.0);
constraint forall(b in Battery, h in Hour)(
  level[b, h] = level[b, h - 1] + draw(85..95, 1, b) / 100 * bought[b, h] - sold[b, h]
  /\ (charging[b, h] -> bought[b, h] >= 3.1 /\ sold[b, h] <= 0.0)
  /\ (not charging[b, h] -> bought[b, h] <= 0.0));
constraint forall(h in Hour)(sum(bought[.., h]) <= 2.3 * batteries /\ sum(sold[.., h]) <= 2.0 * batteries);

solve maximize sum(b in Battery, h in Hour)(draw(20..140, 2, h) / 10 * (sold[b, h] - bought[b, h]) - 2.5 * charging[b, h]);
