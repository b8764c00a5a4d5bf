% Cutting stock: cut the ordered planks from as few logs as possible.
include "../../../benchmarks/everyday/draw.mzn";

int: lengths;
int: logs;
set of int: Length = 1..lengths;
set of int: Log = 1..logs;

array[Log, Length] of var 0..5: cut;
array[Log] of var bool: used;

constraint forall(l in Length)(sum(cut[.., l]) >= draw(3..9, 1, l));
constraint forall(g in Log)(sum(l in Length)(draw(120..310, 2, l) * cut[g, l]) <= 600 * used[g]);

solve minimize sum(used);
