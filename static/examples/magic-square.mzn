% A puzzle: place 1 to n*n in a square so that every row, every column and
% both diagonals have the same sum.
include "all_different.mzn";

int: n = 6;
int: magic = n * (n * n + 1) div 2;

array[1..n, 1..n] of var 1..n * n: square;

constraint all_different(square);
constraint forall(i in 1..n)(
  sum(square[i, ..]) = magic /\ sum(square[.., i]) = magic);
constraint sum(i in 1..n)(square[i, i]) = magic;
constraint sum(i in 1..n)(square[i, n + 1 - i]) = magic;

solve satisfy;

output [concat([show_int(4, square[i, j]) | j in 1..n]) ++ "\n" | i in 1..n];
