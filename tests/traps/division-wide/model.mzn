var 0..6000000000: a;
var 1..6000000000: b;
constraint a + b >= 9000000001;
constraint a div b <= 1;
solve minimize b;
