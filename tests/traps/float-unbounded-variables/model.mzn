var float: a;
var float: b;
constraint 2.0*a + b <= 4.0;
constraint a + 2.0*b <= 3.5;
solve maximize a + b;
