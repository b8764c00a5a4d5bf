% Planted: the chain 1, 3, 6 takes 12 days and the deadline is 11.
include "cumulative.mzn";
include "parts/precedences.mzn";

array[1..6] of int: length = [4, 2, 5, 1, 2, 3];
array[1..6] of var 0..40: start;

constraint :: "crew" cumulative(start, length, [1, 2, 1, 1, 2, 1], 4);
constraint forall(task in 1..6)((start[task] + length[task] <= deadline) :: "task \(task) is on time");

solve minimize max(start);
