% Planted: node 4 is wanted and its only link is down. MiniZinc cannot make `tree` conditional.
include "tree.mzn";

array[1..4] of var bool: node;
array[1..4] of var bool: link;

constraint :: "a tree" tree(4, 4, [1, 1, 2, 3], [2, 3, 3, 4], 1, node, link);
constraint :: "customers" node[2] /\ node[4];
constraint :: "expensive" not link[1];
constraint :: "down" not link[4];
