% The p-median problem, in zeros and ones: place clinics so that people travel least.
include "../../../benchmarks/everyday/draw.mzn";

int: villages;
int: clinics;
set of int: Village = 1..villages;

array[Village] of var 0..1: has_clinic;
array[Village, Village] of var 0..1: goes_to;

constraint sum(has_clinic) = clinics;
constraint forall(v in Village)(sum(goes_to[v, ..]) = 1);
constraint forall(v, w in Village)(goes_to[v, w] <= has_clinic[w]);

solve minimize sum(v, w in Village)(
  draw(1..9, 1, v) * (abs(draw(0..99, 2, v) - draw(0..99, 2, w)) + abs(draw(0..99, 3, v) - draw(0..99, 3, w))) * goes_to[v, w]);
