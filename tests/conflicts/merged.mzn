% Planted: the compiler merges x and y, fixes them, and finds the contradiction by itself.
var 1..9: x;
var 1..9: y;
var 1..9: z;

constraint x = y /\ z != 4;
constraint x = 3;
constraint z > x;
constraint y > 5;
