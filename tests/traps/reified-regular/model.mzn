include "regular.mzn";
array[1..3] of var 1..2: x;
constraint not regular(x, 2, 2, [|1,2|2,1|], 1, {1});
constraint sum(x) < 6;
solve satisfy;
