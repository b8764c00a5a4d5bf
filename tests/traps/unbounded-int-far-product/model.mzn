var int: a;
var int: b;
var int: c;
constraint (a = 2 /\ b = 3) \/ (a = 200000 /\ b = 3*a);
constraint c = a*b;
solve maximize c;
