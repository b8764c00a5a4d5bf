% Strip packing: cut rectangles from as short a length of a roll as possible.
include "globals.mzn";
include "../../../benchmarks/everyday/draw.mzn";

int: pieces;
set of int: Piece = 1..pieces;
int: roll = 30;
array[Piece] of int: width = [draw(3..16, 1, p) | p in Piece];
array[Piece] of int: height = [draw(2..14, 2, p) | p in Piece];

array[Piece] of var 0..roll: x;
array[Piece] of var 0..sum(height): y;

constraint forall(p in Piece)(x[p] + width[p] <= roll);
constraint diffn(x, y, width, height);

solve minimize max(p in Piece)(y[p] + height[p]);
