var int: a;
var int: b;
constraint 6*a + 4*b = 7;
solve satisfy;
