var float: a;
var float: b;
constraint a - b <= 0.3 /\ b >= 0.0;
solve maximize 0.1*a;
