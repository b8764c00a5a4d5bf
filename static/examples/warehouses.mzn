% Facility location, a linear model: choose which warehouses to rent and how
% many pallets each one sends to each shop, at the least cost.
int: sites;
int: shops;
set of int: SITE = 1..sites;
set of int: SHOP = 1..shops;

array[SITE] of int: rent;
array[SITE] of int: capacity;
array[SHOP] of int: demand;
array[SHOP, SITE] of int: transport;  % for one pallet

array[SITE] of var 0..1: open;
array[SHOP, SITE] of var 0..max(demand): pallets;

constraint forall(s in SHOP)(sum(pallets[s, ..]) = demand[s]);
constraint forall(w in SITE)(sum(pallets[.., w]) <= capacity[w] * open[w]);
constraint forall(s in SHOP, w in SITE)(pallets[s, w] <= demand[s] * open[w]);

var int: cost = sum(w in SITE)(rent[w] * open[w])
  + sum(s in SHOP, w in SITE)(transport[s, w] * pallets[s, w]);

solve minimize cost;

output ["cost = \(cost)\n"] ++
  ["warehouse \(w) serves \([s | s in SHOP where fix(pallets[s, w]) > 0])\n"
  | w in SITE where fix(open[w]) = 1];
