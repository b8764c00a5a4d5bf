var int: a;
var int: b;
var int: c;
var int: d;
var bool: p;
constraint p -> (a >= 1000 /\ b >= 1000*a /\ c >= 1000*b /\ d >= 1000*c);
constraint (not p) -> (a < b /\ b < a + 1);
solve satisfy;
