% Vans of one size leave a depot, and visit each customer once.
include "globals.mzn";
include "../../../benchmarks/everyday/draw.mzn";

int: customers;
int: vans;
set of int: Stop = 1..customers + vans;
set of int: Depot = customers + 1..customers + vans;
array[Stop] of int: parcel = [if s in Depot then 0 else draw(1..20, 1, s) endif | s in Stop];
array[Stop] of int: x = [if s in Depot then 50 else draw(0..99, 2, s) endif | s in Stop];
array[Stop] of int: y = [if s in Depot then 50 else draw(0..99, 3, s) endif | s in Stop];
array[Stop, Stop] of int: blocks = array2d(Stop, Stop, [abs(x[a] - x[b]) + abs(y[a] - y[b]) | a, b in Stop]);
int: capacity = sum(parcel) div vans + 15;

array[Stop] of var Stop: next;
array[Stop] of var 0..capacity: delivered;

constraint circuit(next);
constraint forall(d in Depot)(delivered[d] = 0);
constraint forall(s in Stop)(next[s] <= customers -> delivered[next[s]] = delivered[s] + parcel[next[s]]);

solve minimize sum(s in Stop)(blocks[s, next[s]]);
