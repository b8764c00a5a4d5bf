var 0.0..1.0: a;
var 0.0..1.0: b;
constraint a > b /\ a < b + 0.0000001;
solve satisfy;
