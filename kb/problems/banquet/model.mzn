% Seat guests at full tables, so that friends sit together.
include "globals.mzn";
include "../../../benchmarks/everyday/draw.mzn";

int: tables;
int: seats;
set of int: Guest = 1..tables * seats;

array[Guest] of var 1..tables: place;

constraint global_cardinality(place, [t | t in 1..tables], [seats | t in 1..tables]);

solve maximize sum(g in Guest, k in 1..4)(draw(1..9, k, g) * (place[g] = place[draw(Guest, 10 + k, g)]));
