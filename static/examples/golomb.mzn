% A Golomb ruler: no two pairs of marks are the same distance apart. Short
% rulers come quickly and the proof takes long, so try Stop on this one.
include "all_different.mzn";

int: marks = 13;
array[1..marks] of var 0..marks * marks: mark;

constraint mark[1] = 0;
constraint forall(i in 2..marks)(mark[i - 1] < mark[i]);
constraint all_different([mark[j] - mark[i] | i, j in 1..marks where i < j]);

% A ruler read backwards is the same ruler.
constraint symmetry_breaking_constraint(
  mark[2] - mark[1] < mark[marks] - mark[marks - 1]);

solve :: int_search(mark, input_order, indomain_min) minimize mark[marks];

output ["length = \(mark[marks])\n", "marks = \(mark)\n"];
