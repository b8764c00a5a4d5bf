var int: a;
var int: b;
var int: c;
constraint 1000*a >= b \/ 1000*a >= c;
solve minimize a;
