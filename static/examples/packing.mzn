% Bin packing: load the parcels into as few crates as possible.
include "bin_packing_load.mzn";

int: capacity;
array[int] of int: weight;
set of int: PARCEL = index_set(weight);

int: fewest = (sum(weight) + capacity - 1) div capacity;
set of int: CRATE = 1..min(card(PARCEL), 2 * fewest);

array[PARCEL] of var CRATE: crate;
array[CRATE] of var 0..capacity: load;
constraint bin_packing_load(load, crate, weight);

var fewest..max(CRATE): used;
constraint forall(p in PARCEL)(crate[p] <= used);

solve minimize used;

output ["crates = \(used)\n"] ++
  [show_int(3, load[c]) ++ " kg: \([weight[p] | p in PARCEL where fix(crate[p]) = c])\n"
  | c in 1..fix(used)];
