% Set covering: put up masts so that each home is in reach of one.
include "../../../benchmarks/everyday/draw.mzn";

int: homes;
int: sites;

array[1..sites] of var bool: built;

constraint forall(h in 1..homes)(exists(k in 1..12)(built[draw(1..sites, k, h)]));

solve minimize sum(s in 1..sites)(draw(10..40, 100, s) * built[s]);
